"""Plant faults that could lose an enclosure, one at a time, and list those that no test notices.

    python tools/mutate.py                      # every module in tools/mutate.txt
    python tools/mutate.py roots gamma_taylor   # some of them
    python tools/mutate.py roots --recorded     # read the recorded survivors, with their reasons

The exit status is 1 if a survivor is not recorded, or a record has no mutant. It needs `os.fork`.
After a renaming, tools/mutate_carry.py brings the records up to date.

mutmut and cosmic-ray neither drop a term nor take a ball for its centre, which are the faults
that matter here. The tests are collected once, and each mutant is a fork that swaps one function.
"""

import argparse
import ast
import gc
import hashlib
import importlib
import os
import resource
import signal
import sys
import time
from collections import Counter
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import pytest

ROOT = Path(__file__).parents[1]
RECORDS = Path(__file__).with_suffix(".txt")
#: A mutant that makes a test this many times slower has met an endless loop.
PATIENCE = 5
MAX_BYTES = 2 << 30

_OTHER_SIGN = {ast.Add: ast.Sub, ast.Sub: ast.Add}
_OTHER_EDGE = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
#: These do not depend on a ball's radius.
_OF_THE_CENTRE = {"exact_mid", "exp", "man", "mid", "prec", "truncated"}


@dataclass(frozen=True)
class Mutant:
    """One change. Its id depends on its statement's text, and lasts until that is edited."""

    id: str
    #: The function, method or constant that it is in.
    owner: str
    node: Any
    text: str
    #: The first line of its statement.
    statement: str

    @property
    def names(self) -> set[str]:
        """What a record may call it: its id, its owner, or owner/variable if it sets one."""
        return {self.id, self.owner, f"{self.owner}/{self.statement.partition(' = ')[0]}"}

    def __str__(self) -> str:
        old = ast.unparse(self.node)
        return f"{self.id} line {self.node.lineno} {self.owner}: {old}  =>  {self.text}"


def faults(node: ast.AST, parent: ast.AST, balls: set[str]) -> Iterator[ast.AST | str]:
    """What may be put in the place of `node`; `balls` are the names known to hold balls."""
    if isinstance(parent, ast.If | ast.IfExp | ast.While) and node is parent.test:
        yield from ("False", "True")[: 1 if isinstance(parent, ast.While) else 2]
    match node:
        case ast.BinOp(left, op, right):
            yield left
            if isinstance(op, ast.Add | ast.Sub | ast.Mult):
                yield right
            if type(op) in _OTHER_SIGN:
                yield ast.BinOp(left, _OTHER_SIGN[type(op)](), right)
        case ast.AugAssign():
            yield "pass"
        case ast.BoolOp(op, values):
            for k in range(len(values)):
                yield ast.BoolOp(op, values[:k] + values[k + 1 :])
        case ast.Compare(left, ops, others):
            if len(ops) == 2:
                yield ast.Compare(left, ops[:1], others[:1])
                yield ast.Compare(others[0], ops[1:], others[1:])
            for k, op in enumerate(ops):
                if type(op) in _OTHER_EDGE:
                    edged = copy(ops)
                    edged[k] = _OTHER_EDGE[type(op)]()
                    yield ast.Compare(left, edged, others)
        case ast.UnaryOp(ast.USub(), operand):
            yield operand
        case ast.Call(ast.Name("abs" | "max" | "min"), arguments) if arguments:
            yield from (each for each in arguments if not isinstance(each, ast.Starred))
        case ast.Call(ast.Attribute(first, "hull"), [second]):
            yield from (first, second)
        case ast.Attribute(value, "low" | "high" | "symmetric_hull", ast.Load()):
            yield ast.Attribute(value, "mid")
        case ast.Attribute(_, "rad", ast.Load()):
            yield f"0 * {ast.unparse(node)}"
        case ast.Name(name, ast.Load()) if name in balls:
            if getattr(parent, "attr", "") not in {*_OF_THE_CENTRE, "rad"}:
                yield f"{name}.mid"
        # Dropping a term or a factor of 1 is the same as halving it.
        case ast.Constant(value) if type(value) in (int, float) and value:
            if value != 1 or not isinstance(parent, ast.BinOp):
                yield repr(value // 2 if type(value) is int else value / 2)


def mutants(source: str) -> Iterator[Mutant]:
    """Every mutant of a module's functions and constants."""
    seen: Counter[str] = Counter()

    def visit(
        node: Any, parent: Any, owner: str, context: str, balls: set[str]
    ) -> Iterator[Mutant]:
        if isinstance(node, ast.Raise | ast.Assert) or ast.unparse(node).startswith("progress."):
            return
        if isinstance(node, ast.stmt):
            context = ast.unparse(node).partition("\n")[0]
        for fault in faults(node, parent, balls):
            text = fault if isinstance(fault, str) else ast.unparse(fault)
            key = f"{owner}|{context}|{ast.unparse(node)}|{text}"
            seen[key] += 1
            digest = hashlib.sha256(f"{key}|{seen[key]}".encode()).hexdigest()
            yield Mutant(digest[:5], owner, node, text, context)
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.FunctionDef):
            named = [a for a in node.args.args if getattr(a.annotation, "id", "") == "Ball"]
            children, balls = [*node.body], balls | {a.arg for a in named}
        for child in children:
            if child is not getattr(node, "annotation", None):
                yield from visit(child, node, owner, context, balls)

    for top in ast.parse(source).body:
        for node in top.body if isinstance(top, ast.ClassDef) else [top]:
            if isinstance(node, ast.FunctionDef):
                owner = f"{top.name}.{node.name}" if isinstance(top, ast.ClassDef) else node.name
                yield from visit(node, top, owner, "", set())
            elif isinstance(top, ast.Assign):
                yield from visit(node, top, ast.unparse(top.targets[0]), "", set())


def plant(mutant: Mutant, module: ModuleType, source: str, live: list[FunctionType]) -> None:
    """Change the running module, so that whatever has imported from it is changed too."""
    node, lines = mutant.node, source.encode().splitlines(keepends=True)
    start = sum(map(len, lines[: node.lineno - 1])) + node.col_offset
    stop = sum(map(len, lines[: node.end_lineno - 1])) + node.end_col_offset
    text = mutant.text if isinstance(node, ast.stmt) else f"({mutant.text})"
    tree = ast.parse(source.encode()[:start] + text.encode() + source.encode()[stop:])
    for top in tree.body:
        if isinstance(top, ast.Assign) and ast.unparse(top.targets[0]) == mutant.owner:
            exec(ast.unparse(top), vars(module))
            return
    code = compile(tree, str(module.__file__), "exec")
    for name in mutant.owner.split("."):
        code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
    next(f for f in live if f.__code__.co_qualname == mutant.owner).__code__ = code


def run_tests(tests: list[Any], seconds: dict[Any, float], prepare: Any) -> tuple[Any, list[float]]:
    """In a fork, the first test that fails or None, and the CPU time of each that passed."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            resource.setrlimit(resource.RLIMIT_AS, (MAX_BYTES, MAX_BYTES))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            for stream in (1, 2):  # GMP talks before it aborts.
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            prepare()
            os.write(writing, b"ready ")
            for test in tests:
                signal.setitimer(signal.ITIMER_PROF, 0.2 + PATIENCE * seconds.get(test, 60))
                start = time.process_time()
                test.ihook.pytest_runtest_setup(item=test)
                test.runtest()
                test.ihook.pytest_runtest_teardown(item=test, nextitem=None)
                os.write(writing, b"%.4f " % (time.process_time() - start))
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading, "rb") as pipe:
        words = pipe.read().split()
    os.waitpid(child, 0)
    times = [float(word) for word in words[1:]]
    # A mutant that could not be planted has not been killed.
    return (tests[len(times)] if words and len(times) < len(tests) else None), times


def try_module(path: str, tests: list[Any], reasons: dict[str, str], recorded: bool) -> int:
    """Print what is new, and return how many such lines there are."""
    module = importlib.import_module("refbelts." + path.removesuffix(".py").replace("/", "."))
    source = (ROOT / "refbelts" / path).read_text("utf-8")
    every = list(mutants(source))
    if recorded:
        for mutant in every:
            for name in mutant.names.intersection(reasons):
                print(f"{path} {mutant}  [{reasons[name]}]")
        return 0
    live = [
        f for f in gc.get_objects() if type(f) is FunctionType and f.__globals__ is vars(module)
    ]
    failed, times = run_tests(tests, {}, lambda: None)
    if failed or not times:
        print(f"{path}: not tried, as {failed.nodeid + ' fails' if failed else 'it has no tests'}")
        return 1
    seconds = dict(zip(tests, times, strict=True))
    tests = sorted(tests, key=seconds.__getitem__)
    stale = sorted(set(reasons) - {name for m in every for name in m.names})
    fresh = [m for m in every if m.names.isdisjoint(reasons)]
    news = [f"{name} is recorded, but is no longer a mutant" for name in stale]
    for mutant in fresh:
        killer, _ = run_tests(tests, seconds, lambda m=mutant: plant(m, module, source, live))
        if killer is None:
            news.append(str(mutant))
        else:  # The next mutant is a neighbour, and is likely to fail the same test.
            tests.insert(0, tests.pop(tests.index(killer)))
    survivors = len(news) - len(stale)
    counts = f"{len(fresh) - survivors} killed, {len(every) - len(fresh)} recorded, {survivors} new"
    print(f"{path}: {counts}", *news, sep="\n  ", flush=True)
    return len(news)


def read_records() -> dict[str, tuple[list[str], dict[str, str]]]:
    """For each module, its test files, and the reason for each id or function that is excused."""
    modules: dict[str, tuple[list[str], dict[str, str]]] = {}
    reasons: dict[str, str] = {}
    for line in RECORDS.read_text("utf-8").replace("\n    ", " ").splitlines():
        if line.startswith(" "):
            reason, _, names = line.strip().rpartition(": ")
            reasons |= dict.fromkeys(names.split(), reason)
        elif line and not line.startswith("#"):
            path, *files = line.split()
            modules[path] = [f"tests/{file}" for file in files], (reasons := {})
    return modules


def main() -> int:
    """Collect the tests once, and then take the place of pytest's loop over them."""
    modules = read_records()
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", metavar="MODULE", help="such as roots; default: all")
    parser.add_argument("--recorded", action="store_true", help="list the recorded survivors")
    options = parser.parse_args()
    if unknown := set(options.names) - {Path(path).stem for path in modules}:
        parser.error(f"{RECORDS.name} has no module {', '.join(sorted(unknown))}")
    chosen = {
        p: v for p, v in modules.items() if Path(p).stem in options.names or not options.names
    }
    news = []

    class Loop:
        def pytest_runtestloop(self, session: pytest.Session) -> bool:
            gc.disable()  # A collection in a fork would copy every page.
            for path, (files, reasons) in chosen.items():
                tests = [test for test in session.items if test.nodeid.startswith(tuple(files))]
                news.append(try_module(path, tests, reasons, options.recorded))
            return True

    os.chdir(ROOT)
    os.nice(19)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # So that `| head` ends it quietly.
    files = sorted({file.partition("::")[0] for files, _ in chosen.values() for file in files})
    status = pytest.main(
        [*files, "-qqs", "-m", "", "-p", "no:cacheprovider", "-p", "no:faulthandler"],
        plugins=[Loop()],
    )
    return int(status or any(news))


if __name__ == "__main__":
    sys.exit(main())
