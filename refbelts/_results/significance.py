"""The significance of a count."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import mpmath

from refbelts._inputs.exact import read_digits
from refbelts._methods.significance import exact_test, likelihood_ratio
from refbelts._numerics.ball import Value
from refbelts._numerics.number import infinity
from refbelts._numerics.precision import decide
from refbelts._numerics.rounding import Rounded, round_value
from refbelts._results.observation import Observation
from refbelts._results.result import Inputs, Stored, html_table, record_header, recorded

T = TypeVar("T")

FIGURES = ("p_value", "z_exact", "z_likelihood_ratio")


@dataclass(frozen=True, repr=False)
class Significance(Stored):
    """A p-value, and two significances in one-sided standard deviations.

    `poisson_significance` and `onoff_significance` make these. The constructor is not public.

    Attributes
    ----------
    p_value : mpf
        The probability that background alone gives this count or more.
    z_exact, z_likelihood_ratio : mpf
        The significance from that p-value, and from the likelihood ratio.

    Examples
    --------
    >>> from refbelts import poisson_significance
    >>> print(poisson_significance(10, 3, digits=4).z_exact)
    3.061
    """

    __module__ = "refbelts"
    _ROUNDED = ("_figures",)
    #: "poisson" or "onoff".
    model: str
    #: How many significant digits each number has.
    digits: int
    _inputs: Inputs
    #: In the order of `FIGURES`; None is infinite.
    _figures: tuple[Rounded | None, ...]

    def _number(self, index: int) -> mpmath.mpf:
        if (figure := self._figures[index]) is not None:
            return figure.to_mpf()
        return infinity(-1) if self.p_value else infinity()

    @property
    def p_value(self) -> mpmath.mpf:
        """The probability that background alone gives this count or more."""
        return self._number(0)

    @property
    def z_exact(self) -> mpmath.mpf:
        """Φ⁻¹(1 − p_value), which for on/off counts is Z_Bi. It is −∞ for a count of 0."""
        return self._number(1)

    @property
    def z_likelihood_ratio(self) -> mpmath.mpf:
        """The signed root of the likelihood-ratio statistic at θ = 0, as Li & Ma (1983) use it."""
        return self._number(2)

    def _texts(self) -> dict[str, str]:
        """Each figure as it is shown."""
        return {name: str(getattr(self, name)) for name in FIGURES}

    def __repr__(self) -> str:
        return f"<Significance {' '.join(map('='.join, self._texts().items()))}>"

    def _repr_html_(self) -> str:
        return html_table(self._texts() | self.to_dict() | self._texts())

    def to_dict(self) -> dict[str, Any]:
        """Give the figures as decimal strings, beside the inputs.

        Returns
        -------
        dict
            Ready for JSON. An infinite figure is None.

        Examples
        --------
        >>> from refbelts import poisson_significance
        >>> poisson_significance(10, 3, digits=4).to_dict()["p_value"]
        '0.001102'
        """
        texts = (None if figure is None else str(figure) for figure in self._figures)
        header = record_header(self._inputs, model=self.model, digits=self.digits)
        return header | dict(zip(FIGURES, texts, strict=True))


def significance(model: str, observation: Observation, digits: int) -> Significance:
    """The significance of a count over a known or a counted background."""
    digits = read_digits(digits)
    rounded = figures(observation, digits, lambda value: round_value(value, digits))
    return Significance(model, digits, recorded(observation.inputs), rounded)


def figures(
    observation: Observation, digits: int, rounded: Callable[[Value], T]
) -> tuple[T | None, ...]:
    """The values of `FIGURES`, each worked out until it can be rounded; None is infinite."""
    observed, experiment = observation.posterior, observation.experiment
    assert experiment is not None
    n = int(observed.bins[0].n)
    observation.check(digits)

    def attempt(bits: int) -> tuple[T | None, ...]:
        values = *exact_test(n, experiment.null_count, bits), likelihood_ratio(observed, bits)
        return tuple(None if value is None else rounded(value) for value in values)

    return decide(attempt, digits)
