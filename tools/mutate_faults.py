"""The faults that tools/mutate.py plants, and how one is put into a running module.

mutmut and cosmic-ray neither drop a term nor take a ball for its centre, which are the faults
that matter here.
"""

import ast
import hashlib
import sys
from collections import Counter
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from types import CodeType, FunctionType, ModuleType
from typing import Any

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
    #: A test that runs none of these lines cannot notice it.
    lines: range

    @property
    def names(self) -> tuple[str, str, str]:
        """What a record may call it: its id, owner/variable if it sets one, or its owner."""
        return self.id, f"{self.owner}/{self.statement.partition(' = ')[0]}", self.owner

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
        node: Any, parent: Any, owner: str, statement: Any, balls: set[str]
    ) -> Iterator[Mutant]:
        if isinstance(node, ast.Raise | ast.Assert) or ast.unparse(node).startswith("progress."):
            return
        if isinstance(node, ast.stmt):
            statement = node
        for fault in faults(node, parent, balls):
            context = ast.unparse(statement).partition("\n")[0]
            text = fault if isinstance(fault, str) else ast.unparse(fault)
            key = f"{owner}|{context}|{ast.unparse(node)}|{text}"
            seen[key] += 1
            digest = hashlib.sha256(f"{key}|{seen[key]}".encode()).hexdigest()
            lines = range(statement.lineno, statement.end_lineno + 1)
            yield Mutant(digest[:5], owner, node, text, context, lines)
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.FunctionDef):
            named = [a for a in node.args.args if getattr(a.annotation, "id", "") == "Ball"]
            children, balls = [*node.body], balls | {a.arg for a in named}
        for child in children:
            if child is not getattr(node, "annotation", None):
                yield from visit(child, node, owner, statement, balls)

    for top in ast.parse(source).body:
        for node in top.body if isinstance(top, ast.ClassDef) else [top]:
            if isinstance(node, ast.FunctionDef):
                owner = f"{top.name}.{node.name}" if isinstance(top, ast.ClassDef) else node.name
                yield from visit(node, top, owner, None, set())
            elif isinstance(top, ast.Assign):
                yield from visit(node, top, ast.unparse(top.targets[0]), top, set())


def plant(mutant: Mutant, module: ModuleType, source: str, live: list[FunctionType]) -> None:
    """Change the running module, so that whatever has imported from it is changed too."""
    node, lines = mutant.node, source.encode().splitlines(keepends=True)
    start = sum(map(len, lines[: node.lineno - 1])) + node.col_offset
    stop = sum(map(len, lines[: node.end_lineno - 1])) + node.end_col_offset
    text = mutant.text if isinstance(node, ast.stmt) else f"({mutant.text})"
    tree = ast.parse(source.encode()[:start] + text.encode() + source.encode()[stop:])
    for top in tree.body:
        if isinstance(top, ast.Assign) and ast.unparse(top.targets[0]) == mutant.owner:
            old = vars(module)[mutant.owner]
            exec(ast.unparse(top), vars(module))
            for other in list(sys.modules.values()):
                if getattr(other, "__dict__", {}).get(mutant.owner) is old:
                    setattr(other, mutant.owner, vars(module)[mutant.owner])
            return
    code = compile(tree, str(module.__file__), "exec")
    for name in mutant.owner.split("."):
        code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
    next(f for f in live if f.__code__.co_qualname == mutant.owner).__code__ = code
