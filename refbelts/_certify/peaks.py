"""Prove by bisection that a mixture has one peak.

The density is (1 − vy)^(1/v)·P(y), or e^−y·P(y) for v = 0. Here v is the efficiency's variance,
y = θ/(1 + vθ) rises with θ, and the polynomial P has no negative coefficient. So P, P′ and P″ rise
with y, and so do g = yP′/P and h = yP″/P′, which are means of the exponent. As a function of y, the
log-density has the slope (g − θ)/y and the second derivative g·(h − g)/y² − v/(1 − vy)².
"""

from typing import NamedTuple

from flint import arb, arb_poly, fmpq

_MOST_SUBINTERVALS = 50_000


class _Point(NamedTuple):
    """A value of y, with P, P′ and P″ there, and the log-density's slope."""

    y: arb
    values: list[arb]
    slope: arb


def has_no_local_minimum(polynomial: arb_poly, v: fmpq) -> bool:
    """Cover the range with subintervals on which the density is monotone or log-concave."""
    derivatives = polynomial, polynomial.derivative(), polynomial.derivative().derivative()
    zero_order = next(m for m, c in enumerate(polynomial.coeffs()) if not c.is_zero())

    def point(y: arb) -> _Point:
        values = [derivative(y) for derivative in derivatives]
        return _Point(y, values, values[1] / values[0] - 1 / (1 - v * y))

    # g is at most the degree, so the density falls once θ is past that.
    degree = polynomial.degree()
    pending = [(point(arb(0)), point(arb(degree / (1 + v * degree)).upper()))]
    for _ in range(_MOST_SUBINTERVALS):
        if not pending:
            return True
        low, high = pending.pop()
        if _is_monotone_or_log_concave(low, high, v, zero_order):
            continue
        if low.slope < 0 and high.slope > 0:
            return False
        middle = point(((low.y + high.y) / 2).mid())
        pending += [(middle, high), (low, middle)]
    return False


def _is_monotone_or_log_concave(low: _Point, high: _Point, v: fmpq, zero_order: int) -> bool:
    """Whether that is proved between two points. P has a zero of the order `zero_order` at 0."""
    low_theta, high_theta = (end.y / (1 - v * end.y) for end in (low, high))
    if low.y.is_zero():
        if zero_order:
            # g is at least that order, so the density rises while θ is below it.
            return high_theta < zero_order
        p, first, second = (a.union(b) for a, b in zip(low.values, high.values, strict=True))
        curvature = second / p - (first / p) * (first / p)
    else:
        g, h = (_mean_exponent(low, k).union(_mean_exponent(high, k)) for k in (0, 1))
        if g > high_theta or g < low_theta:
            return True
        curvature = g * (h - g) / (low.y * low.y).union(high.y * high.y)
    curvature -= (v * (1 + v * low_theta) ** 2).union(v * (1 + v * high_theta) ** 2)
    # By the mean value theorem.
    slope = low.slope + (high.y - low.y).union(0) * curvature
    return curvature < 0 or slope > 0 or slope < 0


def _mean_exponent(point: _Point, derivative: int) -> arb:
    """g for the derivative 0, and h for 1."""
    return point.y * point.values[derivative + 1] / point.values[derivative]
