"""The significance of a count."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import mpmath

from refbelts._inputs.exact import read_digits, to_text
from refbelts._methods.significance import exact_test, likelihood_ratio
from refbelts._numerics.ball import Value
from refbelts._numerics.number import infinity
from refbelts._numerics.precision import decide
from refbelts._numerics.rounding import Rounded, round_value
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.uncertain import Uncertain
from refbelts._results.observation import Observation
from refbelts._results.result import RESULT_FORMAT, Stored, html_table

T = TypeVar("T")

FIGURES = ("p_value", "z_exact", "z_likelihood_ratio")


@dataclass(frozen=True, repr=False)
class Significance(Stored):
    """A p-value and two numbers of one-sided sigmas. The significance functions make these."""

    __module__ = "refbelts"
    _ROUNDED = ("_figures",)
    #: "poisson" or "onoff".
    model: str
    #: How many significant digits each number has.
    digits: int
    _inputs: tuple[tuple[str, str], ...]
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
        """The figures as decimal strings, or None where infinite, beside the inputs."""
        figures = {k: v and str(v) for k, v in zip(FIGURES, self._figures, strict=True)}
        header = {"format": RESULT_FORMAT, "model": self.model, "digits": self.digits}
        return {**header, "inputs": dict(self._inputs), **figures}


def significance(model: str, observation: Observation, digits: int) -> Significance:
    """The significance of a count over a known or a counted background."""
    digits = read_digits(digits)
    rounded = figures(observation, digits, lambda value: round_value(value, digits))
    inputs = tuple((name, to_text(value)) for name, value in observation.inputs.items())
    return Significance(model, digits, inputs, rounded)


def figures(
    observation: Observation, digits: int, rounded: Callable[[Value], T]
) -> tuple[T | None, ...]:
    """The values of `FIGURES`, each worked out until it can be rounded; None is infinite."""
    observed = observation.posterior
    assert isinstance(observed, Poisson | Uncertain)
    observation.check(digits)

    def attempt(bits: int) -> tuple[T | None, ...]:
        values = *exact_test(observed, bits), likelihood_ratio(observed, bits)
        return tuple(None if value is None else rounded(value) for value in values)

    return decide(attempt, digits)
