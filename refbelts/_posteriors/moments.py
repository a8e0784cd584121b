"""The mean and the standard deviation of a distribution that is truncated at θ = 0.

Integration by parts makes the mean and the variance polynomials in w = pdf(0). Their
coefficients are rational, which settles ties: w may be rational, or too small for any precision.
"""

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._numerics.ball import Ball, Value, exact_sign, integer_bits
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._numerics.rounding import BallWithTieBreaker, sqrt_with_tie_breaker
from refbelts._posteriors.base import Moment, Posterior

Quadratic = tuple[mpq, mpq, mpq]


def truncated_moment(
    posterior: Posterior, which: Moment, prec: int, polynomial: Quadratic
) -> Value:
    """The mean or the standard deviation, given the mean or the variance as a polynomial in w."""
    constant, linear, square = polynomial
    # After a large deficit the terms are huge and the moment is small, so they cancel.
    prec += posterior.guard_bits() + 2 * min(max(map(integer_bits, polynomial)), 256)
    w = posterior.pdf(Ball.of(0, prec))

    def compare(candidate: mpq) -> int | None:
        if exact := posterior.exact_pdf_and_sf(mpq(0)):
            return exact_sign(constant + exact[0] * (linear + square * exact[0]) - candidate)
        if w.is_zero or not (linear or square):
            return exact_sign(constant - candidate)
        if candidate != constant:
            return None
        # The value minus the constant is w·(linear + square·w), and w > 0 however small it is.
        return (linear + square * w).sign or None

    value = BallWithTieBreaker(constant + w * (linear + square * w), compare)
    return value if which == "mean" else sqrt_with_tie_breaker(value)


def check_moment_exists(which: Moment, variance: mpq) -> None:
    """With an efficiency of variance v, the tail falls only as θ^(1 − 1/v)."""
    power = 1 if which == "mean" else 2
    if variance * (power + 1) >= 1:
        name = "mean" if which == "mean" else "standard deviation"
        limit = "1/√2, about 0.707" if which == "mean" else "1/√3, about 0.577"
        raise InputError(
            f"the posterior has no {name}, as its tail falls too slowly: "
            f"that needs an efficiency_error below {limit}; use ppf for its quantiles"
        )


def count_moment(
    posterior: Posterior,
    which: Moment,
    prec: int,
    n: int,
    background: NegativeBinomial,
    variance: mpq,
) -> Value:
    """The mean or the standard deviation of θ, given n ~ Poisson(eθ + b).

    `variance` is that of the efficiency e. Given K = k background events, eθ is a gamma variable of
    shape n − k + 1.
    """
    mean, scale = background
    check_moment_exists(which, variance)
    # Σ k·Pr(K = k) and Σ k²·Pr(K = k) up to n follow from the ratio of neighbouring terms.
    w_coefficient = (mean + scale * n) / (1 - variance)
    centre = n + 1 - mean
    if which == "mean":
        inverse = 1 / (1 - 2 * variance)
        return truncated_moment(
            posterior, which, prec, (centre * inverse, w_coefficient * inverse, mpq(0))
        )
    variance_terms = (
        n + 1 + mean * scale,
        w_coefficient * (mean - scale - n),
        -w_coefficient * w_coefficient,
    )
    squared_mean_terms = centre * centre, 2 * centre * w_coefficient, w_coefficient * w_coefficient
    # E[1/e] and E[1/e²] under the posterior. As eθ and e are independent,
    # Var θ = Var(eθ)·E[1/e²] + E[eθ]²·Var(1/e).
    first = 1 / (1 - 2 * variance)
    second = first / (1 - 3 * variance)
    a, b, c = (
        v * second + m * (second - first * first)
        for v, m in zip(variance_terms, squared_mean_terms, strict=True)
    )
    return truncated_moment(posterior, which, prec, (a, b, c))
