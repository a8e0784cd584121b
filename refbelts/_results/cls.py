"""The CLs of a stated signal strength."""

from dataclasses import dataclass, replace
from typing import Any

import mpmath

from refbelts._numerics.rounding import Rounded
from refbelts._results.result import Inputs, Stored, brief, html_table, record_header


@dataclass(frozen=True, repr=False)
class CLs(Stored):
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

    __module__ = "refbelts"
    _ROUNDED = ("_values",)
    #: "binned".
    model: str
    #: How many significant digits each number has.
    digits: int
    _inputs: Inputs
    #: The observed value, and then the expected ones.
    _values: tuple[Rounded, ...]

    @property
    def observed(self) -> mpmath.mpf:
        """The CLs of the observed counts."""
        return self._values[0].to_mpf()

    @property
    def expected(self) -> tuple[mpmath.mpf, ...]:
        """The Φ(−2), Φ(−1), 1/2, Φ(1) and Φ(2) quantiles of CLs when there is no signal."""
        return tuple(value.to_mpf() for value in self._values[1:])

    def __repr__(self) -> str:
        observed, *expected = map(str, self._values)
        return f"<CLs observed={observed} expected=[{', '.join(expected)}]>"

    def _repr_html_(self) -> str:
        return html_table(replace(self, _inputs=brief(self._inputs)).to_dict())

    def to_dict(self) -> dict[str, Any]:
        """Give every value as a decimal string, beside the inputs.

        Returns
        -------
        dict
            Ready for JSON.

        Examples
        --------
        >>> from refbelts import binned_cls
        >>> binned_cls(1, [0], [0], [2], digits=3).to_dict()["observed"]
        '0.0455'
        """
        observed, *expected = map(str, self._values)
        header = record_header(self._inputs, model=self.model, digits=self.digits)
        return {**header, "observed": observed, "expected": expected}
