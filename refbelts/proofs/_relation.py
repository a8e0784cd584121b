"""Equations and inequalities that stay as written; SymPy's own would evaluate to True or False."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from sympy import Tuple, sympify
from sympy.core.function import AppliedUndef

from refbelts.proofs._symbols import Expr, explicit, substitute
from refbelts.proofs._text import to_text

Sign = Literal["=", "≥", ">"]


@dataclass(frozen=True)
class Relation:
    """`left sign right`."""

    left: Expr
    sign: Sign
    right: Expr
    #: The hypotheses under which it was proved; None if it has not been proved.
    hypotheses: "tuple[Relation, ...] | None" = field(default=None, compare=False)

    @cached_property
    def difference(self) -> Expr:
        return self.left - self.right

    @cached_property
    def explicit(self) -> "Relation":
        return Relation(explicit(self.left), self.sign, explicit(self.right))

    @cached_property
    def symbols(self) -> frozenset[Expr]:
        """Its free symbols, and its functions without a formula, such as r."""
        sides = Tuple(self.left, self.right)
        return frozenset(sides.free_symbols | {call.func for call in sides.atoms(AppliedUndef)})

    def at(self, values: dict[Expr, Expr]) -> "Relation":
        """With the values substituted for the symbols, all at once."""
        exact = {symbol: sympify(value, strict=True) for symbol, value in values.items()}
        return Relation(substitute(self.left, exact), self.sign, substitute(self.right, exact))

    def negated(self) -> "Relation":
        if self.sign == "=":
            raise ValueError("only an inequality splits into two cases")
        return Relation(self.right, ">" if self.sign == "≥" else "≥", self.left)

    def __str__(self) -> str:
        return f"{to_text(self.left)} {self.sign} {to_text(self.right)}"


def relation(left: Expr, sign: Sign, right: Expr) -> Relation:
    return Relation(sympify(left, strict=True), sign, sympify(right, strict=True))


def eq(left: Expr, right: Expr) -> Relation:
    return relation(left, "=", right)


def ge(left: Expr, right: Expr) -> Relation:
    return relation(left, "≥", right)


def gt(left: Expr, right: Expr) -> Relation:
    return relation(left, ">", right)
