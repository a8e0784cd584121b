"""The upper end to be expected from background alone."""

from dataclasses import dataclass
from typing import Any

import mpmath
from gmpy2 import mpq

from refbelts._base import limits, progress
from refbelts._inputs.exact import (
    Number,
    input_error,
    read_digits,
    read_exposure,
    read_mean,
    to_text,
)
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods.belt_limits import check_belt_limit
from refbelts._methods.counts import deepest_rank, likely_counts
from refbelts._methods.procedure import Procedure
from refbelts._models.poisson import POISSON
from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.gamma import gamma_guard_bits, gamma_pdf
from refbelts._numerics.normal import normal_point
from refbelts._numerics.precision import round_all
from refbelts._numerics.rounding import Rounded
from refbelts._posteriors.poisson import Poisson
from refbelts._results.result import Inputs, Result, optional_inputs

#: Even the least likely count's end is computed to this many bits.
_FEWEST_BITS = 24


@dataclass(frozen=True, repr=False)
class Sensitivity(Result):
    """The distribution of the upper end when θ = 0. `poisson_sensitivity` makes these."""

    __module__ = "refbelts"
    _ROUNDED = ("_mean", "_quantiles")
    _mean: Rounded
    _quantiles: tuple[Rounded, ...]

    @property
    def mean(self) -> mpmath.mpf:
        """The mean upper end, which Feldman and Cousins call the sensitivity."""
        return self._mean.to_mpf()

    @property
    def median(self) -> mpmath.mpf:
        """The median upper end."""
        return self._quantiles[2].to_mpf()

    @property
    def one_sigma(self) -> tuple[mpmath.mpf, mpmath.mpf]:
        """The Φ(−1) and Φ(1) quantiles of the upper end."""
        return self._quantiles[1].to_mpf(), self._quantiles[3].to_mpf()

    @property
    def two_sigma(self) -> tuple[mpmath.mpf, mpmath.mpf]:
        """The Φ(−2) and Φ(2) quantiles of the upper end."""
        return self._quantiles[0].to_mpf(), self._quantiles[4].to_mpf()

    def __repr__(self) -> str:
        return f"<Sensitivity mean={self._mean} median={self._quantiles[2]} {self.method}>"

    def to_dict(self) -> dict[str, Any]:
        """Every figure as a decimal string, beside the method and the level."""
        texts = [str(value) for value in self._quantiles]
        bands = {"one_sigma": texts[1:4:2], "two_sigma": texts[::4]}
        return {**super().to_dict(), "mean": str(self._mean), "median": texts[2], **bands}


def poisson_sensitivity(
    background: Number,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    exposure: Number = 1,
) -> Sensitivity:
    """The mean of the upper end u(n) for n ~ Poisson(background), and its median and bands.

    The q quantile is the least u(n) that the upper end stays at or below with probability q or
    more. The arguments are those of `poisson_interval`.

    >>> poisson_sensitivity(3, method="feldman-cousins", digits=3)
    <Sensitivity mean=4.42 median=4.42 feldman-cousins>
    """
    mean, digits = read_mean("background", background), read_digits(digits)
    procedure = POISSON.procedure(method, cl, alpha, upper_cl)
    time = read_exposure(exposure)
    most = limits.CONDITIONAL_SENSITIVITY_BACKGROUND
    if method == "roe-woodroofe-1999" and mean > most:
        raise input_error(
            "background", background, f"is past the limit for {method}; give at most {most}"
        )
    check_belt_limit(procedure, mean, mpq(0), "background", digits)
    average, *rest = round_all(lambda bits: _figures(procedure, mean, bits), digits, 1 / time)
    inputs: Inputs = (("background", to_text(mean)), *optional_inputs(procedure, time))
    return Sensitivity(
        "poisson", method, str(procedure.level), digits, inputs, average, tuple(rest)
    )


def _figures(procedure: Procedure, background: mpq, bits: int) -> list[Value]:
    """The mean, then the five quantiles."""
    if not background:
        return [procedure.ends(Poisson(0, background), bits)[1]] * 6
    guard = gamma_guard_bits(background + bits) + procedure.level.cl_bits
    counts, under, over = likely_counts(background, bits + guard)
    at = Ball.of(background, bits + 2 * guard)
    outcomes = []
    for n in counts:
        progress.report("Intervals", n - counts.start, len(counts))
        weight = gamma_pdf(mpq(n + 1), at)
        end = procedure.ends(
            Poisson(n, background), max(bits + guard + weight.magnitude, _FEWEST_BITS)
        )
        outcomes.append((Ball.of(end[1], at.prec), weight))
    # By the bound on ranks, |u(n)| ≤ 2L + b + 2n; and Σ_(n>N) n·p(n) = b·Pr(n ≥ N).
    constant = 2 * deepest_rank(procedure) + background
    left_out = (constant + 2 * counts.start) * under + constant * over
    left_out += 2 * background * (over + outcomes[-1][1])
    mean = sum((end * weight for end, weight in outcomes), left_out.symmetric_hull)
    shares = [normal_point(Ball.of(z, at.prec)).cdf for z in range(-2, 3)]
    return [mean, *(_quantile(outcomes, share, under + over) for share in shares)]


def _quantile(outcomes: list[tuple[Ball, Ball]], share: Ball, left_out: Ball) -> Ball:
    """The least end at which the weight reaches `share`. Ends need not rise with n."""
    total = left_out.symmetric_hull
    for chosen, weight in sorted(outcomes, key=lambda outcome: outcome[0].exact_mid()):
        total += weight
        if total > share:
            # Ends that cannot be told from the chosen one may lie on either side of it.
            for end, _ in outcomes:
                if end is not chosen and not (end - chosen).sign and not (end - chosen).is_zero:
                    raise Undecided
            return chosen
    raise Undecided
