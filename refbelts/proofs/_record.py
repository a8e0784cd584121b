"""The record of a claim's steps, and the steps that are settled by computing numbers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from random import Random
from typing import Any

from refbelts.proofs import _cross_check as cross_check
from refbelts.proofs import _numeric as numeric
from refbelts.proofs._algebra import is_zero
from refbelts.proofs._lines import LABELS, Label, Line, Part, join
from refbelts.proofs._numeric import AGREEMENT_DIGITS, Values, evaluate, format_number, format_point
from refbelts.proofs._relation import Relation
from refbelts.proofs._report import Kind, Status, Step
from refbelts.proofs._symbols import Expr

_SPOT_CHECK_POINTS = 3


class StepFailedError(Exception):
    """Ends a claim at its first failing step, so that nothing is built on it."""


class Record:
    """The steps so far. The status is computed from them, and a claim cannot declare it."""

    def __init__(self, seed: str) -> None:
        self.lines: list[Line] = []
        #: Whatever keeps the statement from holding for all values, such as "n ≤ 4".
        self.restrictions: list[str] = []
        self._hypotheses: tuple[Relation, ...] = ()
        self._depth = 0
        self._routine = False
        self._random = Random(seed)

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(line.step for line in self.lines)

    @contextmanager
    def routine(self) -> Iterator[None]:
        """Leave the steps inside out of the outline. They are checked like any other."""
        outer, self._routine = self._routine, True
        try:
            yield
        finally:
            self._routine = outer

    def _add(
        self,
        kind: Kind,
        text: str,
        *result: Part,
        reason: Sequence[Part] = (),
        holds: bool = True,
        label: Label | None = None,
        routine: bool = False,
    ) -> None:
        step = Step(kind, text, join((*result, *reason)), holds, self._depth)
        label = label or LABELS[kind]
        self.lines.append(Line(step, label, result, tuple(reason), routine or self._routine))
        if not holds:
            raise StepFailedError

    def status(self) -> Status:
        kinds = {step.kind for step in self.steps}
        established = kinds & {"symbolic", "finite", "numeric"}
        if not established or not all(step.holds for step in self.steps):
            return "failed"
        if "counterexample" in kinds:
            return "erratum"
        return "checked" if self.restrictions else "proved"

    def spot_check(
        self, name: str, formula: Expr, draw: Callable[[Random], Values], library: Any
    ) -> None:
        """Compare a formula with the library at random points. This can only fail a claim.

        `library` is a function of the point, or a formula in results that `draw` put there.
        """
        text = f"{name} agrees to {AGREEMENT_DIGITS} digits at {_SPOT_CHECK_POINTS} random points"
        for _ in range(_SPOT_CHECK_POINTS):
            point = draw(self._random)
            expected = evaluate(formula, point)
            found = evaluate(library, point) if hasattr(library, "is_Atom") else library(point)
            if not numeric.agree(expected, found):
                mismatch = f"{expected} against {found} at {format_point(point)}"
                self._add("tie", text, mismatch, holds=False)
        self._add("tie", text, formula, routine=True)

    def check_digits(self, text: str, value: Any, figure: str, scope: str = "") -> None:
        """Check that a value from the library rounds to a printed figure."""
        significant_digits = len(figure.replace(".", "").lstrip("0"))
        self.restrictions.append(scope or f"{significant_digits} digits")
        detail = f"{format_number(value)} rounds to {figure}"
        self._add("numeric", text, detail, holds=numeric.rounds_to(value, figure))

    def refute_digits(self, text: str, value: Any, figure: str) -> None:
        """Check that a value from the library does not round to a printed figure."""
        holds = numeric.differ(value, figure) and not numeric.rounds_to(value, figure)
        detail = f"{format_number(value)} does not round to {figure}"
        self._add("counterexample", text, detail, holds=holds)

    def check_at(self, text: str, claimed: Relation, point: Values, scope: str) -> None:
        """Check numerically that a relation holds at one point."""
        self.restrictions.append(scope)
        verdict, detail = self._compare_at(claimed, point)
        self._add("numeric", text, *detail, holds=verdict is True)

    def refute(self, text: str, printed: Relation, point: Values) -> None:
        """Check that a printed relation is false at one point."""
        verdict, detail = self._compare_at(printed, point)
        self._add("counterexample", text, *detail, holds=verdict is False)

    def _compare_at(self, claimed: Relation, point: Values) -> tuple[bool | None, tuple[Part, ...]]:
        """Whether a relation holds at a point; None if the point or the digits cannot tell."""
        left, right = evaluate(claimed.left, point), evaluate(claimed.right, point)
        sides = f"{format_number(left)} {claimed.sign} {format_number(right)}"
        detail = claimed, f" reads {sides} at {format_point(point)}"
        if not cross_check.satisfies(point, self._hypotheses):
            return None, (*detail, ": that point is outside the claim's range")
        if numeric.differ(left, right):
            return claimed.sign != "=" and bool(left > right), detail
        if not numeric.agree(left, right):
            return None, detail
        if claimed.sign == "=":
            return True, detail
        # No number of equal digits settles an inequality, but exact equality does.
        if is_zero(claimed.at(point).explicit.difference):
            return claimed.sign == "≥", detail
        return None, detail
