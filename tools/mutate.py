"""Plant faults that could lose an enclosure, one at a time, and list those that no test notices.

    python tools/mutate.py                      # every module in tools/mutate.txt
    python tools/mutate.py roots gamma_taylor   # some modules
    python tools/mutate.py _numerics --counts   # run nothing, and count a package's results so far
    python tools/mutate.py roots --survivors    # also list the survivors that have a reason

Each mutant is killed, has survived, or has not been run. A reason in tools/mutate.txt counts only
for a mutant that was run and survived. The exit status is 1 if a mutant has not been run, a
survivor has no reason, or a reason has no survivor.

Results are kept in build/mutate.jsonl, so an interrupted run resumes. A result lapses when its
module's code or its test files change; delete the file if something else has changed. After a
renaming, tools/mutate_carry.py brings the reasons up to date. The tool needs `os.fork`.
"""

import argparse
import ast
import gc
import hashlib
import importlib
import json
import os
import sys
from collections import Counter
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial
from pathlib import Path
from types import FunctionType
from typing import Any

import mutate_forks
import pytest
from mutate_faults import Mutant, mutants, plant

ROOT = Path(__file__).resolve().parents[1]
RECORDS = ROOT / "tools" / "mutate.txt"
RESULTS = ROOT / "build" / "mutate.jsonl"


def code_digest(source: str) -> str:
    """A checksum of code that does not depend on its layout, comments or docstrings."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = ""
    return hashlib.sha256(ast.unparse(tree).encode()).hexdigest()[:12]


@dataclass
class Module:
    """A module's entry in tools/mutate.txt."""

    path: str
    #: Test files, or the beginnings of test ids.
    tests: list[str]
    #: The reason for each id, function or function/variable.
    reasons: dict[str, str] = field(default_factory=dict)

    @cached_property
    def source(self) -> str:
        return (ROOT / "refbelts" / self.path).read_text("utf-8")

    @cached_property
    def mutants(self) -> list[Mutant]:
        return list(mutants(self.source))

    @cached_property
    def versions(self) -> dict[str, str]:
        """For each test file, a checksum of this module, that file and the tests chosen from it."""
        versions = {}
        for file in {test.partition("::")[0] for test in self.tests}:
            chosen = [test for test in self.tests if test.startswith(file)]
            code = [self.source, (ROOT / file).read_text("utf-8"), f"chosen = {chosen}"]
            versions[file] = code_digest("\n".join(code))
        return versions


@dataclass
class Result:
    """The last run of one mutant."""

    path: str
    id: str
    #: The test that failed, or None if the mutant survived.
    killer: str | None = None
    timed_out: bool = False
    #: The version of the killer's file, or of each file that the mutant survived.
    versions: list[str] = field(default_factory=list)

    def outcome(self, module: Module) -> str:
        current = set(module.versions.values())
        if self.killer:
            return "killed" if current.issuperset(self.versions) else "not run"
        return "survived" if current.issubset(self.versions) else "not run"


class Results:
    """The results so far. Each new one is written at once, and replaces any earlier one."""

    def __init__(self) -> None:
        lines = RESULTS.read_text("utf-8").splitlines() if RESULTS.exists() else []
        stored = (Result(**json.loads(line)) for line in lines)
        self._latest = {(result.path, result.id): result for result in stored}

    def of(self, module: Module, mutant: Mutant) -> Result:
        return self._latest.get((module.path, mutant.id), Result(module.path, mutant.id))

    def add(self, result: Result) -> None:
        self._latest[result.path, result.id] = result
        RESULTS.parent.mkdir(exist_ok=True)
        with RESULTS.open("a", encoding="utf-8") as file:
            print(json.dumps(asdict(result)), file=file)


def read_records() -> list[Module]:
    """The modules of tools/mutate.txt."""
    modules: list[Module] = []
    for line in RECORDS.read_text("utf-8").replace("\n    ", " ").splitlines():
        if line.startswith(" "):
            reason, _, names = line.strip().rpartition(": ")
            modules[-1].reasons |= dict.fromkeys(names.split(), reason)
        elif line and not line.startswith("#"):
            path, *tests = line.split()
            modules.append(Module(path, [f"tests/{test}" for test in tests]))
    return modules


def run_module(module: Module, items: list[Any], results: Results) -> None:
    """Run each mutant that has no current result, against the tests that reach it."""
    waiting = [m for m in module.mutants if results.of(module, m).outcome(module) == "not run"]
    if not waiting:
        return
    name = "refbelts." + module.path.removesuffix(".py").replace("/", ".")
    running = importlib.import_module(name)
    functions = [
        f for f in gc.get_objects() if type(f) is FunctionType and f.__globals__ is vars(running)
    ]
    tests = []
    for item in items:
        test = mutate_forks.measure(item, str(running.__file__))
        if test is None:
            print(f"{module.path}: {item.nodeid} fails with no fault planted")
            return
        tests.append(test)

    kills: Counter[tuple[str, Any]] = Counter()
    for mutant in waiting:
        last = results.of(module, mutant)
        is_constant = all(f.__code__.co_qualname != mutant.owner for f in functions)
        chosen = [t for t in tests if is_constant or not t.lines.isdisjoint(mutant.lines)]
        if last.killer is None:
            chosen = [t for t in chosen if module.versions[t.file] not in last.versions]
        # Its last killer goes first, and then the quick tests that have killed its neighbours.
        chosen.sort(key=lambda t: t.seconds / (0.1 + kills[mutant.owner, t]))
        chosen.sort(key=lambda t: t.item.nodeid != last.killer)
        killer, timed_out = mutate_forks.first_failure(
            chosen, partial(plant, mutant, running, module.source, functions)
        )
        if killer is None:
            results.add(Result(module.path, mutant.id, versions=[*module.versions.values()]))
        else:
            kills[mutant.owner, killer] += 1
            version = module.versions[killer.file]
            results.add(Result(module.path, mutant.id, killer.item.nodeid, timed_out, [version]))


def run(modules: list[Module], results: Results) -> None:
    """Let pytest collect the tests, and then take the place of its loop over them."""

    class Loop:
        def pytest_runtestloop(self, session: pytest.Session) -> bool:
            if session.testsfailed:
                return False
            gc.disable()  # A collection in a fork would copy every page.
            for module in modules:
                items = [i for i in session.items if i.nodeid.startswith(tuple(module.tests))]
                run_module(module, items, results)
            return True

    os.chdir(ROOT)
    sys.path.insert(0, str(ROOT))
    files = sorted({file for module in modules for file in module.versions})
    options = ["-qqs", "-m", "", "-p", "no:cacheprovider", "-p", "no:faulthandler"]
    pytest.main([*files, *options], plugins=[Loop()])


def summary(counts: Counter[str]) -> str:
    return (
        f"{counts['killed']} killed ({counts['timed out']} by the time limit), "
        f"{counts['with a reason']} survived with a reason, {counts['with none']} with none, "
        f"{counts['not run']} not run"
    )


def report(module: Module, results: Results, list_survivors: bool) -> Counter[str]:
    """Print a module's counts and what needs attention, and return the counts."""
    counts: Counter[str] = Counter()
    unused, lines = set(module.reasons), []
    for mutant in module.mutants:
        result = results.of(module, mutant)
        outcome = result.outcome(module)
        names = [name for name in mutant.names if name in module.reasons]
        if outcome == "killed":
            counts.update({"killed": 1, "timed out": result.timed_out})
            continue
        unused.difference_update(names)
        if outcome == "not run":
            counts["not run"] += 1
        elif names:
            counts["with a reason"] += 1
            if list_survivors:
                lines.append(f"{mutant}  [{module.reasons[names[0]]}]")
        else:
            counts["with none"] += 1
            lines.append(str(mutant))
    if unused:
        counts["unused reasons"] = len(unused)
        lines.append(f"a reason, but no survivor: {' '.join(sorted(unused))}")
    print(f"{module.path}: {summary(counts)}", *lines, sep="\n  ")
    return counts


def main() -> int:
    modules = read_records()
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help="a module or a package")
    parser.add_argument("--counts", action="store_true", help="run nothing")
    parser.add_argument("--survivors", action="store_true", help="list those with a reason too")
    options = parser.parse_args()
    chosen = [] if options.names else modules
    for name in options.names:
        named = [m for m in modules if name in Path(m.path).with_suffix("").parts]
        if not named:
            parser.error(f"{RECORDS.name} has no module or package {name}")
        chosen += [module for module in named if module not in chosen]

    results = Results()
    if not options.counts:
        run(chosen, results)
    total = sum((report(module, results, options.survivors) for module in chosen), Counter())
    print(f"In all: {summary(total)}")
    return 1 if total["with none"] or total["not run"] or total["unused reasons"] else 0


if __name__ == "__main__":
    sys.exit(main())
