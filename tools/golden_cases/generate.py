"""Make the golden files, and refuse to drop or change a published case."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from refbelts._base.errors import RefbeltsError
from refbelts._certify.suites import SUITES
from refbelts.golden._catalogue import SPECS, spec_of
from refbelts.golden._compute import assemble, compute_case
from refbelts.golden._model import FORMAT, Suite
from refbelts.golden._reader import read, read_bytes
from refbelts.golden._store import MANIFEST
from refbelts.golden._writer import json_text
from tools.golden_cases import selected

SCHEMA = "schema.json"


def build_suite(name: str) -> Suite:
    """Choose a suite's cases and compute them. CI certifies each suite that the certifier knows."""
    evidence = "enclosed" if name in SUITES else "cross-checked"
    cases = (
        replace(compute_case(name, inputs, reasons), evidence=evidence, edition=edition)
        for inputs, reasons, edition in selected(name)
    )
    return assemble(spec_of(name), cases)


def regenerate(directory: Path, built: Iterable[Suite], *, write: bool) -> list[str]:
    """The names of the files that differ from what `built` makes them, rewritten if asked."""
    fresh = {suite.name: suite for suite in built}
    if write:
        for name, suite in fresh.items():
            _check_published_cases(directory / f"{name}.json", suite)
    every = [fresh.get(name) or read(directory / f"{name}.json") for name in SPECS]
    texts = {f"{name}.json": json_text(suite) for name, suite in fresh.items()}
    texts[MANIFEST] = manifest_text(every, read_bytes(directory / SCHEMA))
    changed = [name for name, text in texts.items() if _differs(directory / name, text)]
    if write:
        for name in changed:
            (directory / name).write_bytes(texts[name].encode())
    return changed


def _differs(path: Path, text: str) -> bool:
    return not path.exists() or path.read_bytes() != text.encode()


def _check_published_cases(path: Path, new: Suite) -> None:
    change = next(_changes(read(path), new), None) if path.exists() else None
    if change:
        raise RefbeltsError(
            f"{change}, so nothing was written. If the published file is the one at fault, "
            f"delete {path} and run again"
        )


def _changes(old: Suite, new: Suite) -> Iterator[str]:
    cases = {case.id: case for case in new.cases}
    for case in old.cases:
        if case.id not in cases:
            yield f"the published case {case.id} would be dropped"
        elif replace(cases[case.id], evidence=case.evidence) != case:
            yield f"a published value, tag or edition of {case.id} would change"


def manifest_text(suites: Iterable[Suite], schema: bytes) -> str:
    """The manifest: each file's checksum, and what made the files."""
    manifest = {
        "format": FORMAT,
        "generator": "tools/make_golden.py",
        "schema": {"file": SCHEMA, "sha256": hashlib.sha256(schema).hexdigest()},
        "suites": {
            suite.name: {
                "file": f"{suite.name}.json",
                "cases": len(suite.cases),
                "sha256": hashlib.sha256(json_text(suite).encode()).hexdigest(),
            }
            for suite in suites
        },
    }
    return json.dumps(manifest, indent=2) + "\n"
