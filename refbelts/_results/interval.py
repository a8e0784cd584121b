"""An interval, and how one is made."""

from collections.abc import Iterator
from dataclasses import dataclass

import mpmath
from gmpy2 import mpq

from refbelts._base.moved import set_module
from refbelts._data.base import Data
from refbelts._inputs.exact import Number, read_digits, read_exposure, read_real
from refbelts._inputs.units import UNRECORDED
from refbelts._methods.notes import Notes, of_limit
from refbelts._methods.procedure import Procedure
from refbelts._numerics.number import RoundedNumber
from refbelts._numerics.precision import decide, round_to
from refbelts._numerics.rounding import Rounded
from refbelts._results.result import (
    EXPOSURE,
    UPPER_CL,
    MethodResult,
    optional_inputs,
    recorded,
    settings_of,
)


@set_module("refbelts")
@dataclass(frozen=True, repr=False, kw_only=True)
class Interval(MethodResult):
    """An interval whose ends are correctly rounded to `digits` significant digits.

    The interval functions make these. The constructor is not public. An interval unpacks as
    `lower, upper`, and `theta in interval` tests a value against the rounded ends.

    Attributes
    ----------
    lower, upper : mpf
        The ends.
    inputs, model, method, cl, digits
        How it was computed. Every result has these, but for settings that do not apply to it.
    notes : tuple of str
        Why the method may not suit these inputs. Every result has these, and usually none.

    Examples
    --------
    >>> from refbelts import poisson_interval
    >>> interval = poisson_interval(10, 3, digits=6)
    >>> print(interval)
    [2.63202, 13.1933]
    >>> lower, upper = interval
    >>> float(upper), interval.method, interval.cl
    (13.1933, 'shortest', '0.9')
    >>> 5 in interval, f"{interval:.2f}"
    (True, '[2.63, 13.19]')
    """

    _ROUNDED = ("_ends",)
    _FIGURES = ("lower", "upper")
    _ends: tuple[Rounded, Rounded]
    exposure, upper_cl = EXPOSURE, UPPER_CL

    @property
    def lower(self) -> mpmath.mpf:
        """The lower end, with every digit whatever `mpmath.mp.dps` is."""
        return self._ends[0].to_mpf()

    @property
    def upper(self) -> mpmath.mpf:
        """The upper end, with every digit whatever `mpmath.mp.dps` is."""
        return self._ends[1].to_mpf()

    def __iter__(self) -> Iterator[mpmath.mpf]:
        return iter((self.lower, self.upper))

    def __contains__(self, theta: object) -> bool:
        """Whether θ lies between the rounded ends, both included."""
        # A result stands for its decimal, so that an interval holds its own ends.
        given = str(theta) if isinstance(theta, RoundedNumber) else theta
        at = read_real("theta", given, UNRECORDED)
        below, above = (end.compare(at) for end in self._ends)
        return below <= 0 <= above

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        return f"[{self.lower:{spec}}, {self.upper:{spec}}]"

    def _summary(self, spec: str) -> str:
        return f"{self:{spec}} {self.model} {self.method} cl={self.cl}"


def interval(data: Data, procedure: Procedure, digits: int, exposure: Number = 1) -> Interval:
    """A method's interval."""
    digits, divisor = read_digits(digits), read_exposure(exposure)
    procedure.check_limits(data, digits)
    factor = data.factor / divisor

    def attempt(bits: int) -> Interval:
        lower, upper = procedure.ends(data, bits)
        ends = round_to(lower, digits, factor), round_to(upper, digits, factor)
        notes = of_limit(data, procedure, upper)
        return with_inputs(data, procedure, digits, divisor, ends, notes)

    return decide(attempt, digits)


def with_inputs(
    data: Data,
    procedure: Procedure,
    digits: int,
    exposure: mpq,
    ends: tuple[Rounded, Rounded],
    notes: Notes = (),
) -> Interval:
    """Rounded ends, beside all that is needed to compute them again."""
    inputs = (*recorded(data.inputs), *optional_inputs(procedure, exposure))
    return Interval(**settings_of(procedure, digits), _inputs=inputs, _ends=ends, notes=notes)
