"""The mean and the standard deviation of a distribution that is cut off at θ = 0.

Integration by parts makes the mean and the variance polynomials in w, the density at the cut. Their
coefficients are rational, which settles ties: w may be rational, or too small for any precision.
"""

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._numerics.ball import Ball, Value, exact_sign, integer_bits
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._numerics.rounding import BallWithTieBreaker, sqrt_with_tie_breaker
from refbelts._posteriors.base import Moment, Posterior

Quadratic = tuple[mpq, mpq, mpq]


def edge_moment(posterior: Posterior, which: Moment, prec: int, polynomial: Quadratic) -> Value:
    """The moment, given the mean or the variance as a polynomial in w."""
    constant, linear, square = polynomial
    # Far below 0 the terms are huge, and the moment is small.
    prec += posterior.guard_bits() + 2 * max(map(integer_bits, polynomial))
    w = posterior.pdf(Ball.of(0, prec))

    def side(candidate: mpq) -> int | None:
        if exact := posterior.exact_pdf_and_sf(mpq(0)):
            return exact_sign(constant + exact[0] * (linear + square * exact[0]) - candidate)
        if w.is_zero or not (linear or square):
            return exact_sign(constant - candidate)
        return (linear + square * w).sign or None if candidate == constant else None

    value = BallWithTieBreaker(constant + w * (linear + square * w), side)
    return value if which == "mean" else sqrt_with_tie_breaker(value)


def count_moment(
    posterior: Posterior,
    which: Moment,
    prec: int,
    n: int,
    background: NegativeBinomial,
    variance: mpq,
) -> Value:
    """For a count. With k background events, eθ is a gamma variable of order n − k + 1."""
    power, (mean, scale) = 1 if which == "mean" else 2, background
    if variance * (power + 1) >= 1:
        most = ("1/√2, about 0.707", "1/√3, about 0.577")[power - 1]
        raise InputError(
            f"the posterior has no {('mean', 'standard deviation')[power - 1]}, as its tail falls "
            f"too slowly: that needs an efficiency_error below {most}; use ppf for its quantiles"
        )
    # Σ k·Pr(K = k) and Σ k²·Pr(K = k) up to n follow from the ratio of neighbouring terms.
    gain = (mean + scale * n) / (1 - variance)
    centre = n + 1 - mean
    if which == "mean":
        inverse = 1 / (1 - 2 * variance)
        return edge_moment(posterior, which, prec, (centre * inverse, gain * inverse, mpq(0)))
    spread = n + 1 + mean * scale, gain * (mean - scale - n), -gain * gain
    squared = centre * centre, 2 * centre * gain, gain * gain
    # The means of 1/e and 1/e².
    first = 1 / (1 - 2 * variance)
    second = first / (1 - 3 * variance)
    a, b, c = (
        v * second + m * (second - first * first) for v, m in zip(spread, squared, strict=True)
    )
    return edge_moment(posterior, which, prec, (a, b, c))
