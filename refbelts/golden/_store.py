"""The golden files that come with refbelts, checked against their manifest."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from refbelts._inputs.exact import input_error
from refbelts.golden._model import Case, Suite, choose
from refbelts.golden._reader import (
    FormatError,
    damaged_file_error,
    member,
    parse,
    parse_json,
    read_bytes,
)

MANIFEST = "manifest.json"


def directory() -> Path:
    """Where the files are: inside the package in a wheel, and at the top of a checkout."""
    package = Path(__file__).parent
    packed, checkout = package / "data", package.parents[1] / "golden"
    return checkout if not packed.is_dir() and (checkout / MANIFEST).is_file() else packed


def suites() -> tuple[str, ...]:
    """The names of the suites.

    >>> suites()[:2]
    ('poisson-shortest', 'poisson-upper')
    """
    return tuple(_checksums())


def load(suite: str) -> Suite:
    """A suite, by name. A file that does not match its checksum is refused.

    >>> load("normal-ppf").outputs
    ('x',)
    """
    checksums = _checksums()
    if not isinstance(suite, str) or suite not in checksums:
        raise input_error(
            "suite", suite, f"is not a golden suite; choose from {', '.join(checksums)}"
        )
    path = directory() / f"{suite}.json"
    content = read_bytes(path)
    # Parsed first, since a newer format or a named fault says more than a checksum does.
    parsed = parse(content, path)
    if hashlib.sha256(content).hexdigest() != checksums[suite]:
        raise damaged_file_error(path, f"its checksum is not the one in {MANIFEST}")
    return parsed


def cases(
    suite: str, *, tags: str | Iterable[str] = (), skip_tags: str | Iterable[str] = ()
) -> tuple[Case, ...]:
    """A suite's cases that have any of `tags`, if some are given, and none of `skip_tags`.

    >>> {case.inputs["n"] for case in cases("poisson-upper", tags="n-zero")}
    {'0'}
    >>> any(case.binary64 is None for case in cases("poisson-upper", skip_tags="no-binary64"))
    False
    """
    return choose(load(suite), tags, skip_tags)


def _checksums() -> dict[str, str]:
    path = directory() / MANIFEST
    try:
        entries = member(parse_json(read_bytes(path), path), "suites", dict, "the file")
        return {name: member(entry, "sha256", str, name) for name, entry in entries.items()}
    except FormatError as fault:
        raise damaged_file_error(path, fault) from None
