"""Find every stationary point of a Gaussian coverage curve before its kink, with no grid.

There the coverage is U − L, where U = Φ(x_u − θ) and L = εΦ(x_ℓ) both rise. A range of θ is split
until, on each part, balls show that ln(U′/L′) keeps its sign or is monotone. The curve of
`equal-tailed` has no kink, and its U and L are (1 − ε/2)Φ(x_u) and (ε/2)Φ(x_ℓ).
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from gmpy2 import mpq

from refbelts._methods.gaussian_distances import one_sided_distance
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.dual import Dual
from refbelts._numerics.elementary import exp, log
from refbelts._numerics.normal import normal_pdf
from refbelts._numerics.roots import solve

_HALF = mpq(1, 2)


class _BeltPoint(NamedTuple):
    """θ, θ − x_ℓ, x_u − θ, x_ℓ and x_u, at a point or over a range. Each is monotone in θ."""

    theta: Ball
    below: Ball
    above: Ball
    x_lower: Ball
    x_upper: Ball


def turning_points(procedure: Procedure, max_theta: Value, prec: int) -> list[Ball]:
    """All θ in (0, max_theta) at which the coverage is stationary, if that is before the kink."""
    # The brackets are found with fewer bits, which still grow with the precision loop.
    search_prec = prec // 4 + 64
    last = first = _belt_point(procedure, Ball.of(max_theta, search_prec))
    while not _rises_up_to(procedure, first):
        first = _belt_point(procedure, (first.theta * mpq(3, 4)).mid)
    if first is last:
        return []

    def root(low: Ball, high: Ball, sign: int) -> Ball:
        def log_ratio(theta: Ball) -> Ball:
            return _log_derivative_ratio(procedure, _belt_point(procedure, theta)).value * sign

        low, high = Ball.of(low, prec), Ball.of(high, prec)
        return solve(log_ratio, (low + high).scaled(-1), low, high)

    return [root(*bracket) for bracket in _brackets(procedure, first, last, search_prec // 2)]


def equal_tailed_turning_points(procedure: Procedure, max_theta: mpq, prec: int) -> list[Ball]:
    """The same for `equal-tailed`, whose coverage only falls beyond some θ."""
    stop = mpq(1)
    while stop < max_theta and not falls_from(procedure, Ball.of(stop, prec)):
        stop *= 2
    return turning_points(procedure, min(stop, max_theta), prec)


def falls_from(procedure: Procedure, theta: Ball) -> bool:
    """Whether U′ < L′ from θ on for `equal-tailed`, whose coverage so falls towards cl.

    Let z = Φ⁻¹(1 − ε/2). As θ rises, x_u − x_ℓ stays above z + x_u − θ, which rises, and ρ_u falls.
    """
    here, level = _belt_point(procedure, theta), procedure.level
    width, middle = (
        here.above + level.z_two_sided(theta.prec),
        (here.x_lower + here.x_upper).scaled(-1),
    )
    if min(width.sign, middle.sign, (here.x_upper + here.above).sign) <= 0:
        return False
    half = Ball.of(level.tail(theta.prec) / 2, theta.prec)
    rho = (1 - half) * exp(-(theta * (here.x_upper + here.above)).scaled(-1))
    return (log((1 - half) / half / (1 - rho)) - width * middle).sign < 0


def _belt_point(procedure: Procedure, theta: Ball) -> _BeltPoint:
    # Before the kink, x_ℓ is that of a one-sided limit.
    level = procedure.level
    if procedure.method.credible_equal_tails:
        level = level.scaled(_HALF)
    below, above = one_sided_distance(level, theta), procedure.belt.above(theta)
    assert below is not None
    assert above is not None
    above = Ball.of(above, theta.prec)
    return _BeltPoint(theta, below, above, theta - below, theta + above)


def _rises_up_to(procedure: Procedure, here: _BeltPoint) -> bool:
    """Whether U′ > L′ on all of (0, θ], where x_ℓ runs off to −∞ and balls are of no use.

    U′ ≥ cl·φ(x_u)/3. With the normal hazard h, x_ℓ′ = h(D)/(h(D) − h(−x_ℓ)); and since h′ ≥ 2/π,
    h(D) ≤ D + 1 and ln(1/ε) ≤ θ·h(D), L′ ≤ 2εφ(x_ℓ)(D + 1)²/ln(1/ε), which falls with x_ℓ ≤ −1.
    """
    prec = here.theta.prec
    if procedure.method.credible_equal_tails:
        # h is convex, so U′/L′ ≥ (2/ε − 1)·g(x_u)/g(x_ℓ) with g(x) = φ(x)·h(θ − x). That g rises up
        # to x = −1, and from there to x_u it is at least φ(x_u)·φ(x_u − θ)/2.
        most = procedure.level.tail(prec) * normal_pdf(here.x_lower) * (here.below + 1)
        least = normal_pdf(here.x_upper) * normal_pdf(here.above) / 2
        return (here.x_upper + 1).sign < 0 or (here.x_lower + 1).sign < 0 < (least - most).sign
    tail, size = Ball.of(procedure.level.tail(prec), prec), here.below + 1
    most = 2 * tail * normal_pdf(here.x_lower) * size * size / -log(tail)
    least = procedure.level.cl(prec) * normal_pdf(here.x_upper) / 3
    return (here.x_lower + 1).sign < 0 < (least - most).sign


def _brackets(
    procedure: Procedure, left: _BeltPoint, right: _BeltPoint, depth: int
) -> Iterator[tuple[Ball, Ball, int]]:
    """Ranges with one stationary point each, with the sign of d ln(U′/L′)/dθ there."""
    log_ratio = None
    with suppress(Undecided):
        log_ratio = _log_derivative_ratio(procedure, _BeltPoint(*map(Ball.hull, left, right)))
    if log_ratio is not None and log_ratio.value.sign:
        return
    if log_ratio is not None and log_ratio.derivative.sign:
        if (_log_derivative_ratio(procedure, left).value > 0) != (
            _log_derivative_ratio(procedure, right).value > 0
        ):
            yield left.theta, right.theta, log_ratio.derivative.sign
        return
    if not depth:
        raise Undecided
    middle = _belt_point(procedure, (left.theta + right.theta).scaled(-1).mid)
    yield from _brackets(procedure, left, middle, depth - 1)
    yield from _brackets(procedure, middle, right, depth - 1)


def _log_derivative_ratio(procedure: Procedure, at: _BeltPoint) -> Dual:
    """ln(U′/L′), from the implicit equations of x_ℓ and x_u."""
    prec = at.theta.prec
    cl, tail = (Ball.of(x, prec) for x in (procedure.level.cl(prec), procedure.level.tail(prec)))
    zero = Ball.of(0, prec)
    theta = Dual(at.theta, zero + 1)

    if procedure.method.credible_equal_tails:
        half = tail.scaled(-1)
        log_u_prime = _log_tail_derivative(theta, 1 - half, at.x_upper, -at.above)
        return (
            log_u_prime
            - _log_tail_derivative(theta, half, at.x_lower, at.below)
            + Dual(log(1 / half - 1), zero)
        )
    log_l_prime = _log_tail_derivative(theta, tail, at.x_lower, at.below)

    # U′ = cl·φ(x_u)·numerator/denominator, where γ = cl·φ(x_u)/φ(x_u − θ). The fraction is
    # 1/(2 − γ), but the 1999 belt adds the terms in α while x_u is above 2θ.
    def upper_terms(derivative: Ball) -> tuple[Dual, Dual, Dual, Dual]:
        above, x_upper = Dual(at.above, derivative), Dual(at.x_upper, derivative + 1)
        gamma = (-theta * (x_upper + above) * _HALF).exp() * cl
        excess = above - theta
        if not procedure.method.conditional or excess.value.sign < 0:
            return x_upper, gamma, Dual(zero + 1, zero), -gamma + 2
        if not excess.value.sign:
            excess = Dual(excess.value.hull(zero), excess.derivative.hull(zero))
        stretch, extra = excess / theta + 1, excess * excess / theta * _HALF
        alpha = (-extra * (above + extra * _HALF)).exp()
        numerator = alpha / gamma * (stretch * stretch + -1) * _HALF + 1
        return x_upper, gamma, numerator, alpha * stretch - gamma + 1

    _, gamma, numerator, denominator = upper_terms(zero)
    x_upper, _, numerator, denominator = upper_terms(
        gamma.value * numerator.value / denominator.value
    )
    log_u_prime = -x_upper * x_upper * _HALF + numerator.log() - denominator.log()
    return log_u_prime - log_l_prime + Dual(log(cl / tail), zero)


def _log_tail_derivative(theta: Dual, tail: Ball, x: Ball, distance: Ball) -> Dual:
    """ln(L′/ε) up to a constant, for the x = θ − D at which the tail beyond θ is ε.

    L′ = εφ(x)/(1 − ρ) and x′ = 1/(1 − ρ), where ρ = εφ(x)/φ(D).
    """
    derivative = 1 / (1 - tail * exp((theta.value * (distance - x)).scaled(-1)))
    x_lower, below = Dual(x, derivative), Dual(distance, 1 - derivative)
    rho = (theta * (below - x_lower) * _HALF).exp() * tail
    return -x_lower * x_lower * _HALF - (-rho + 1).log()
