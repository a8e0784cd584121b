"""The record of a claim's steps, and the steps that are settled by computing numbers."""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any, TypeAlias

from refbelts.proofs import _net as net
from refbelts.proofs import _numeric as numeric
from refbelts.proofs._algebra import is_zero
from refbelts.proofs._numeric import AGREEMENT, Values, evaluate, place, shown
from refbelts.proofs._relation import Relation
from refbelts.proofs._report import Kind, Status, Step
from refbelts.proofs._symbols import Expr
from refbelts.proofs._written import written

_TIE_POINTS = 3

#: Words, a formula or a relation.
Part: TypeAlias = str | Expr


class StepFailedError(Exception):
    """Ends a claim at its first failing step, so that nothing is built on it."""


class Record:
    """The steps so far. The status is read from them and is never declared."""

    def __init__(self, seed: str) -> None:
        self.steps: list[Step] = []
        #: The detail of each step with its formulas intact, for typesetting.
        self.details: list[Sequence[Part]] = []
        #: Whatever keeps the statement from holding for all values.
        self.limits: list[str] = []
        self._hypotheses: tuple[Relation, ...] = ()
        self._depth = 0
        self._random = Random(seed)

    def _add(self, kind: Kind, text: str, *detail: Part, holds: bool = True) -> None:
        words = (
            str(part) if isinstance(part, str | Relation) else written(part) for part in detail
        )
        self.steps.append(Step(kind, text, "".join(words), holds, self._depth))
        self.details.append(detail)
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
                self._add("tie", text, f"{ours} against {theirs} at {place(point)}", holds=False)
        self._add("tie", text, formula)

    def figure(self, text: str, value: Any, figure: str, scope: str = "") -> None:
        """A value from the library rounds to a figure."""
        self.limits.append(scope or f"{len(figure.replace('.', '').lstrip('0'))} digits")
        detail = f"{shown(value)} rounds to {figure}"
        self._add("numeric", text, detail, holds=numeric.rounds_to(value, figure))

    def wrong_figure(self, text: str, value: Any, figure: str) -> None:
        """A value from the library does not round to the printed figure."""
        holds = numeric.differ(value, figure) and not numeric.rounds_to(value, figure)
        self._add("counterexample", text, f"{shown(value)} does not round to {figure}", holds=holds)

    def check(self, text: str, claimed: Relation, point: Values, scope: str) -> None:
        """A relation holds at one point, numerically."""
        self.limits.append(scope)
        verdict, detail = self._judge(claimed, point)
        self._add("numeric", text, *detail, holds=verdict is True)

    def refute(self, text: str, printed: Relation, point: Values) -> None:
        """A printed relation is false at one point."""
        verdict, detail = self._judge(printed, point)
        self._add("counterexample", text, *detail, holds=verdict is False)

    def _judge(self, claimed: Relation, point: Values) -> tuple[bool | None, tuple[Part, ...]]:
        """Whether a relation holds at a point; None if the point or the digits cannot tell."""
        left, right = evaluate(claimed.left, point), evaluate(claimed.right, point)
        detail = claimed, f" reads {shown(left)} {claimed.sign} {shown(right)} at {place(point)}"
        if not net.admits(point, self._hypotheses):
            return None, (*detail, ": that point is outside the claim's range")
        if numeric.differ(left, right):
            return claimed.sign != "=" and bool(left > right), detail
        if not numeric.agree(left, right):
            return None, detail
        if claimed.sign == "=":
            return True, detail
        # No number of equal digits settles an inequality, but exact equality does.
        return claimed.sign == "≥" if is_zero(claimed.at(point).plain.gap) else None, detail
