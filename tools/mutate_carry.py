"""Carry the records in tools/mutate.txt over a renaming, which changes the mutants' ids.

    python tools/mutate_carry.py REVISION   # the last commit at which the records were right

Each module's mutants then and now are aligned with their identifiers blanked out. A record whose
statement has changed in any other way is dropped and named: run tools/mutate.py on that module.
"""

import argparse
import ast
import keyword
import re
import subprocess
import sys
import textwrap
from difflib import SequenceMatcher
from types import ModuleType

import mutate
from mutate_faults import Mutant, mutants


def source_at(revision: str, path: str) -> str:
    """A file as it was at a revision, perhaps under another name."""

    def git(*arguments: str) -> str:
        return subprocess.check_output(["git", *arguments], cwd=mutate.ROOT, encoding="utf-8")

    renamed = git("diff", "--name-status", "--diff-filter=R", revision).splitlines()
    old_paths = {new: old for _, old, new in (line.split("\t") for line in renamed)}
    return git("show", f"{revision}:{old_paths.get(path, path)}")


def shape(mutant: Mutant) -> str:
    """The statement and the change to it, without identifiers or the text of strings."""
    text = re.sub(r"'[^']*'", "''", f"{mutant.statement}|{ast.unparse(mutant.node)}|{mutant.text}")
    return re.sub(
        r"[A-Za-z_]\w*", lambda word: word[0] if keyword.iskeyword(word[0]) else "_", text
    )


def new_names(before: list[Mutant], after: list[Mutant]) -> dict[str, str]:
    """For each name that a record could have had, the name of the same mutants now."""
    matcher = SequenceMatcher(None, [*map(shape, before)], [*map(shape, after)], autojunk=False)
    names = {name: name for mutant in after for name in mutant.names[1:]}
    for i, j, length in matcher.get_matching_blocks():
        for old, new in zip(before[i : i + length], after[j : j + length], strict=True):
            names[old.id] = new.id
            names.setdefault(old.owner, new.owner)
            old_target, new_target = (m.statement.partition(" = ")[0] for m in (old, new))
            names.setdefault(f"{old.owner}/{old_target}", f"{new.owner}/{new_target}")
    return names


def main() -> None:
    """Rewrite the records in place."""
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("revision")
    revision = parser.parse_args().revision
    # The tool names some methods of a ball, so the old source needs the old tool.
    old_tool = sys.modules["old_mutate"] = ModuleType("old_mutate")
    exec(source_at(revision, "tools/mutate_faults.py"), vars(old_tool))

    lines, path, names = [], "", {}
    for line in mutate.RECORDS.read_text("utf-8").replace("\n    ", " ").splitlines():
        if line.startswith(" "):
            reason, _, recorded = line.rpartition(": ")
            if dropped := [name for name in recorded.split() if name not in names]:
                print(f"{path}: dropped {' '.join(dropped)} [{reason.strip()}]")
            kept = [names[name] for name in recorded.split() if name in names]
            if not kept:
                continue
            line = f"{reason}: {' '.join(kept)}"
        elif line and not line.startswith("#"):
            path = f"refbelts/{line.split()[0]}"
            before = old_tool.mutants(source_at(revision, path))
            after = mutants((mutate.ROOT / path).read_text("utf-8"))
            names = new_names(list(before), list(after))
        lines.append(textwrap.fill(line, 100, subsequent_indent="    ", break_on_hyphens=False))
    mutate.RECORDS.write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main()
