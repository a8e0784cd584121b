"""The record of a claim's steps, and the steps that are settled by computing numbers."""

from collections.abc import Callable
from random import Random
from typing import Any

from refbelts.proofs import _numeric as numeric
from refbelts.proofs._algebra import is_zero
from refbelts.proofs._numeric import AGREEMENT, Values, evaluate, shown
from refbelts.proofs._relation import Relation
from refbelts.proofs._report import Kind, Status, Step
from refbelts.proofs._symbols import Expr, written

_TIE_POINTS = 3


class StepFailedError(Exception):
    """Ends a claim at its first failing step, so that nothing is built on it."""


class Record:
    """The steps so far. The status is read from them and is never declared."""

    def __init__(self, seed: str) -> None:
        self.steps: list[Step] = []
        #: Whatever keeps the statement from holding for all values.
        self.limits: list[str] = []
        self._depth = 0
        self._random = Random(seed)

    def _add(self, kind: Kind, text: str, detail: str = "", holds: bool = True) -> None:
        self.steps.append(Step(kind, text, detail, holds, self._depth))
        if not holds:
            raise StepFailedError

    def status(self) -> Status:
        kinds = {step.kind for step in self.steps}
        established = kinds & {"symbolic", "finite", "numeric"}
        if not established or not all(step.holds for step in self.steps):
            return "failed"
        if "counterexample" in kinds:
            return "erratum"
        return "checked" if self.limits else "proved"

    def tie(self, name: str, formula: Expr, draw: Callable[[Random], Values], library: Any) -> None:
        """Compare a formula with the library at random points. This can only fail a claim.

        `library` is a function of the point, or a formula in results that `draw` put there.
        """
        text = f"{name} agrees to {AGREEMENT} digits at {_TIE_POINTS} random points"
        for _ in range(_TIE_POINTS):
            point = draw(self._random)
            ours = evaluate(formula, point)
            theirs = evaluate(library, point) if hasattr(library, "is_Atom") else library(point)
            if not numeric.agree(ours, theirs):
                self._add("tie", text, f"{ours} against {theirs} at {_place(point)}", False)
        self._add("tie", text, written(formula))

    def figure(self, text: str, value: Any, figure: str, scope: str = "") -> None:
        """A value from the library rounds to a figure."""
        self.limits.append(scope or f"{len(figure.replace('.', '').lstrip('0'))} digits")
        detail = f"{shown(value)} rounds to {figure}"
        self._add("numeric", text, detail, numeric.rounds_to(value, figure))

    def wrong_figure(self, text: str, value: Any, figure: str) -> None:
        """A value from the library does not round to the printed figure."""
        holds = numeric.differ(value, figure) and not numeric.rounds_to(value, figure)
        self._add("counterexample", text, f"{shown(value)} does not round to {figure}", holds)

    def check(self, text: str, claimed: Relation, point: Values, scope: str) -> None:
        """A relation holds at one point, numerically."""
        self.limits.append(scope)
        verdict, detail = _judge(claimed, point)
        self._add("numeric", text, detail, verdict is True)

    def refute(self, text: str, printed: Relation, point: Values) -> None:
        """A printed relation is false at one point."""
        verdict, detail = _judge(printed, point)
        self._add("counterexample", text, detail, verdict is False)

    def finite(self, text: str, identity: Relation, scope: str) -> None:
        """One of finitely many instances of an identity holds, symbolically."""
        self.limits.append(scope)
        self._add("finite", text, "", identity.sign == "=" and is_zero(identity.gap))


def _judge(claimed: Relation, point: Values) -> tuple[bool | None, str]:
    """Whether a relation holds at a point; None if the digits cannot tell."""
    left, right = evaluate(claimed.left, point), evaluate(claimed.right, point)
    detail = f"{claimed} reads {shown(left)} {claimed.sign} {shown(right)} at {_place(point)}"
    if numeric.differ(left, right):
        return claimed.sign != "=" and bool(left > right), detail
    if not numeric.agree(left, right):
        return None, detail
    if claimed.sign == "=":
        return True, detail
    # No number of equal digits settles an inequality, but exact equality does.
    return claimed.sign == "≥" if is_zero(claimed.at(point).gap) else None, detail


def _place(point: Values) -> str:
    def text(value: Any) -> str:
        many = isinstance(value, dict)
        return f"({', '.join(map(shown, value.values()))})" if many else shown(value)

    return ", ".join(f"{symbol} = {text(value)}" for symbol, value in point.items())
