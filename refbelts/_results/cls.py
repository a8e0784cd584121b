"""The CLs of a stated signal strength."""

from dataclasses import dataclass
from typing import Any

import mpmath

from refbelts._base.moved import set_module
from refbelts._numerics.rounding import Rounded
from refbelts._results.result import Result, recorded_setting
from refbelts._results.sensitivity import BAND_COLUMNS


@set_module("refbelts")
@dataclass(frozen=True, repr=False, kw_only=True)
class CLs(Result):
    """The observed and the expected asymptotic CLs at one signal strength.

    `binned_cls` makes these. The constructor is not public.

    Attributes
    ----------
    observed : mpf
        The signal strength is excluded at the level cl if this is at most 1 − cl.
    expected : tuple of mpf
        Five rising values, for background fluctuations of −2, −1, 0, 1 and 2 standard deviations.

    Examples
    --------
    >>> from refbelts import binned_cls
    >>> binned_cls(1, [51, 48], [50, 52], [12, 11], background_errors=[3, 7], digits=3)
    <CLs observed=0.0525 expected=[0.00261, 0.0138, 0.0645, 0.235, 0.573]>
    """

    _ROUNDED = ("_values",)
    _FIGURES = ("observed", "expected")
    #: The observed value, and then the expected ones.
    _values: tuple[Rounded, ...]
    mu = recorded_setting("mu", None, "The signal strength that was tested.")

    @property
    def observed(self) -> mpmath.mpf:
        """The CLs of the observed counts."""
        return self._values[0].to_mpf()

    @property
    def expected(self) -> tuple[mpmath.mpf, ...]:
        """The Φ(−2), Φ(−1), 1/2, Φ(1) and Φ(2) quantiles of CLs when there is no signal."""
        return tuple(value.to_mpf() for value in self._values[1:])

    @classmethod
    def _column_names(cls) -> tuple[str, ...]:
        return "observed", *BAND_COLUMNS

    def _cells(self) -> tuple[Any, ...]:
        return self.observed, *(self.expected[k] for k in BAND_COLUMNS.values())
