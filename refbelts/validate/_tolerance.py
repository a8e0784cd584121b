"""What a code is held to: its reference values, and the error that it may have."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from refbelts._base.errors import InputError
from refbelts.golden import Case
from refbelts.golden._compute import answer
from refbelts.golden._inputs import Inputs, map_numbers, numbers
from refbelts.validate._arithmetic import BINARY64, FloatFormat, decimal_context
from refbelts.validate._conditioning import condition_numbers_at, output_changes

#: The rounding errors of a stable code act as if each input were off by up to this many epsilons.
_ROUNDING_EPSILONS = 16
#: An output whose condition number is below this is well conditioned, and that explains no error.
_ILL_CONDITIONED = 10


@dataclass(frozen=True)
class Tolerance:
    """An output passes if |answer − reference| ≤ atol + rtol·|reference|."""

    rtol: Decimal
    atol: Decimal
    #: The format to which the code rounds its inputs, or None if it takes them exactly.
    floats: FloatFormat | None = BINARY64
    #: Whether an output may also be off by its change when each real input moves by rtol.
    conditioned: bool = False
    #: What has been computed, by a case's id. Each entry costs one or more references.
    _references: dict[str, Mapping[str, str] | None] = field(default_factory=dict, compare=False)
    _numbers: dict[str, Mapping[str, float]] = field(default_factory=dict, compare=False)
    _changes: dict[tuple[str, Decimal], dict[str, Decimal]] = field(
        default_factory=dict, compare=False
    )

    @property
    def inputs_name(self) -> str:
        """The value of --inputs."""
        return self.floats.name if self.floats else "exact"

    def sent_inputs(self, case: Case) -> Inputs:
        """The inputs as text for the code. Singles are rounded here, since Python has none."""
        floats = self.floats
        if floats is None or floats is BINARY64:
            return case.inputs
        return map_numbers(case.inputs, lambda name, text: _plain(floats.nearest(float(text))))

    def exact_inputs(self, case: Case) -> dict[str, Any]:
        """The inputs that the code gets, as fractions."""
        return map_numbers(
            self.sent_inputs(case),
            lambda name, text: Fraction(float(text) if self.floats else text),
        )

    def has_reference(self, case: Case) -> bool:
        """Whether a case can be judged: its inputs may leave the domain once they are rounded."""
        return self._reference(case) is not None

    def reference(self, case: Case) -> Mapping[str, str]:
        """The values with which a case's answer is compared."""
        values = self._reference(case)
        assert values is not None, "cases without a reference are left out when cases are chosen"
        return values

    def allowed(self, size: Decimal) -> Decimal:
        """The largest error that passes, for a reference of this magnitude."""
        return decimal_context().fma(self.rtol, size, self.atol)

    def changes(self, case: Case, step: Decimal) -> Mapping[str, Decimal]:
        """The change of each true output when each real input moves by the relative `step`."""
        if (case.id, step) not in self._changes:
            found = output_changes(case.suite, self.exact_inputs(case), self.reference(case), step)
            self._changes[case.id, step] = found
        return self._changes[case.id, step]

    def condition_numbers(self, case: Case) -> Mapping[str, float]:
        """The condition number of each output, at the inputs that the code gets."""
        if case.id not in self._numbers:
            found = condition_numbers_at(case.suite, self.exact_inputs(case), self.reference(case))
            self._numbers[case.id] = found
        return self._numbers[case.id]

    def conditioning_explains(self, case: Case, output: str, error: Decimal) -> bool:
        """Whether an output is so ill conditioned that rounding alone may give this error.

        A code with exact inputs has no known precision, so `rtol` stands for it.
        """
        exact, step = decimal_context(), self.rtol
        if self.floats:
            step = Decimal(f"{_ROUNDING_EPSILONS * self.floats.epsilon:.2g}")
        size = Decimal(self.reference(case)[output]).copy_abs()
        change = self.changes(case, step)[output]
        ill_conditioned = change > exact.multiply(exact.multiply(_ILL_CONDITIONED, step), size)
        return ill_conditioned and error <= change

    def _reference(self, case: Case) -> Mapping[str, str] | None:
        if self.floats is None:
            return case.expected
        if self.floats is BINARY64:
            return case.binary64
        if case.id not in self._references:
            self._references[case.id] = self._compute_reference(case)
        return self._references[case.id]

    def _compute_reference(self, case: Case) -> Mapping[str, str] | None:
        if any(math.isinf(float(text)) for text in numbers(self.sent_inputs(case))):
            return None
        try:
            return answer(case.suite, self.exact_inputs(case))
        except InputError:
            return None


def _plain(number: float) -> str:
    """A whole number in full, so that a count reads as an integer, and any other as a double."""
    return str(int(number)) if number.is_integer() else repr(number).upper()
