"""Equations and inequalities that stay as written; SymPy's own would decide themselves."""

from dataclasses import dataclass, field
from typing import Literal

from sympy import sympify

from refbelts.proofs._symbols import Expr, written

Sign = Literal["=", "≥", ">"]


@dataclass(frozen=True)
class Relation:
    """`left sign right`."""

    left: Expr
    sign: Sign
    right: Expr
    #: What was being assumed when a proof arrived at it; None if no proof has.
    hypotheses: "tuple[Relation, ...] | None" = field(default=None, compare=False)

    @property
    def gap(self) -> Expr:
        return self.left - self.right

    def at(self, values: dict[Expr, Expr]) -> "Relation":
        """With the values put for the symbols, all at once."""
        exact = {symbol: sympify(value, strict=True) for symbol, value in values.items()}
        return Relation(self.left.xreplace(exact), self.sign, self.right.xreplace(exact))

    def negated(self) -> "Relation":
        if self.sign == "=":
            raise ValueError("only an inequality splits into two cases")
        return Relation(self.right, ">" if self.sign == "≥" else "≥", self.left)

    def __str__(self) -> str:
        return f"{written(self.left)} {self.sign} {written(self.right)}"


def relation(left: Expr, sign: Sign, right: Expr) -> Relation:
    return Relation(sympify(left, strict=True), sign, sympify(right, strict=True))


def eq(left: Expr, right: Expr) -> Relation:
    return relation(left, "=", right)


def ge(left: Expr, right: Expr) -> Relation:
    return relation(left, "≥", right)


def gt(left: Expr, right: Expr) -> Relation:
    return relation(left, ">", right)
