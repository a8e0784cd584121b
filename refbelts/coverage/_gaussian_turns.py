"""Find every stationary point of a Gaussian coverage curve before its kink, with no grid.

There the coverage is U − L, where U = Φ(x_u − θ) and L = εΦ(x_ℓ) both rise. A range of θ is split
until, on each part, balls show that ln(U′/L′) keeps its sign or is monotone. The curve of
`equal-tailed` has no kink, and its U and L are (1 − ε/2)Φ(x_u) and (ε/2)Φ(x_ℓ).
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from gmpy2 import mpq

from refbelts._methods.gaussian_belt import one_sided_reach, upper_reach
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.dual import Dual
from refbelts._numerics.elementary import exp, log
from refbelts._numerics.normal import normal_pdf
from refbelts._numerics.roots import solve

_HALF = mpq(1, 2)


class _Station(NamedTuple):
    """The belt at a θ, or over a range of θ. Each field is monotone in θ."""

    theta: Ball
    below: Ball
    above: Ball
    lowest: Ball
    highest: Ball


def turning_points(procedure: Procedure, top: Value, prec: int) -> list[Ball]:
    """All θ in (0, top) at which the coverage is stationary, where `top` is not past the kink."""
    # The parts are found with fewer bits, which still grow with the precision loop.
    rough = prec // 4 + 64
    last = first = _station(procedure, Ball.of(top, rough))
    while not _rises_up_to(procedure, first):
        first = _station(procedure, (first.theta * mpq(3, 4)).mid)
    if first is last:
        return []

    def root(low: Ball, high: Ball, sign: int) -> Ball:
        def tilt(theta: Ball) -> Ball:
            return _tilt(procedure, _station(procedure, theta)).value * sign

        low, high = Ball.of(low, prec), Ball.of(high, prec)
        return solve(tilt, (low + high).scaled(-1), low, high)

    return [root(*bracket) for bracket in _brackets(procedure, first, last, rough // 2)]


def tailed_turning_points(procedure: Procedure, top: mpq, prec: int) -> list[Ball]:
    """The same for `equal-tailed`, whose coverage falls for good from some θ on."""
    stop = mpq(1)
    while stop < top and not falls_from(procedure, Ball.of(stop, prec)):
        stop *= 2
    return turning_points(procedure, min(stop, top), prec)


def falls_from(procedure: Procedure, theta: Ball) -> bool:
    """Whether U′ < L′ from θ on for `equal-tailed`, whose coverage so falls towards cl.

    Let z = Φ⁻¹(1 − ε/2). As θ rises, x_u − x_ℓ stays above z + x_u − θ, which rises, and ρ_u falls.
    """
    here, level = _station(procedure, theta), procedure.level
    width, middle = (
        here.above + level.z_two_sided(theta.prec),
        (here.lowest + here.highest).scaled(-1),
    )
    if min(width.sign, middle.sign, (here.highest + here.above).sign) <= 0:
        return False
    half = Ball.of(level.tail(theta.prec) / 2, theta.prec)
    rho = (1 - half) * exp(-(theta * (here.highest + here.above)).scaled(-1))
    return (log((1 - half) / half / (1 - rho)) - width * middle).sign < 0


def _station(procedure: Procedure, theta: Ball) -> _Station:
    tailed = procedure.rule.credible_equal_tails
    below = one_sided_reach(procedure.level.scaled(_HALF) if tailed else procedure.level, theta)
    above = Ball.of(upper_reach(procedure, theta), theta.prec)
    assert below is not None
    return _Station(theta, below, above, theta - below, theta + above)


def _rises_up_to(procedure: Procedure, here: _Station) -> bool:
    """Whether U′ > L′ on all of (0, θ], where x_ℓ runs off to −∞ and balls are of no use.

    U′ ≥ cl·φ(x_u)/3. With the normal hazard h, x_ℓ′ = h(D)/(h(D) − h(−x_ℓ)); and since h′ ≥ 2/π,
    h(D) ≤ D + 1 and ln(1/ε) ≤ θ·h(D), L′ ≤ 2εφ(x_ℓ)(D + 1)²/ln(1/ε), which falls with x_ℓ ≤ −1.
    """
    prec = here.theta.prec
    if procedure.rule.credible_equal_tails:
        # h is convex, so U′/L′ ≥ (2/ε − 1)·g(x_u)/g(x_ℓ) with g(x) = φ(x)·h(θ − x). That g rises up
        # to x = −1, and from there to x_u it is at least φ(x_u)·φ(x_u − θ)/2.
        most = procedure.level.tail(prec) * normal_pdf(here.lowest) * (here.below + 1)
        least = normal_pdf(here.highest) * normal_pdf(here.above) / 2
        return (here.highest + 1).sign < 0 or (here.lowest + 1).sign < 0 < (least - most).sign
    tail, size = Ball.of(procedure.level.tail(prec), prec), here.below + 1
    most = 2 * tail * normal_pdf(here.lowest) * size * size / -log(tail)
    least = procedure.level.cl(prec) * normal_pdf(here.highest) / 3
    return (here.lowest + 1).sign < 0 < (least - most).sign


def _brackets(
    procedure: Procedure, left: _Station, right: _Station, depth: int
) -> Iterator[tuple[Ball, Ball, int]]:
    """Ranges that hold one stationary point each, with the direction in which the tilt changes."""
    tilt = None
    with suppress(Undecided):
        tilt = _tilt(procedure, _Station(*map(Ball.hull, left, right)))
    if tilt is not None and tilt.value.sign:
        return
    if tilt is not None and tilt.rate.sign:
        if (_tilt(procedure, left).value > 0) != (_tilt(procedure, right).value > 0):
            yield left.theta, right.theta, tilt.rate.sign
        return
    if not depth:
        raise Undecided
    middle = _station(procedure, (left.theta + right.theta).scaled(-1).mid)
    yield from _brackets(procedure, left, middle, depth - 1)
    yield from _brackets(procedure, middle, right, depth - 1)


def _tilt(procedure: Procedure, at: _Station) -> Dual:
    """ln(U′/L′), from the implicit equations of x_ℓ and x_u."""
    prec = at.theta.prec
    cl, tail = (Ball.of(x, prec) for x in (procedure.level.cl(prec), procedure.level.tail(prec)))
    zero = Ball.of(0, prec)
    theta = Dual(at.theta, zero + 1)

    if procedure.rule.credible_equal_tails:
        half = tail.scaled(-1)
        gain = _log_rate(theta, 1 - half, at.highest, -at.above)
        return gain - _log_rate(theta, half, at.lowest, at.below) + Dual(log(1 / half - 1), zero)
    loss = _log_rate(theta, tail, at.lowest, at.below)

    # U′ = cl·φ(x_u)·boost/spread. The 1999 belt adds the terms in α while x_u is above 2θ.
    def gain_terms(speed: Ball) -> tuple[Dual, Dual, Dual, Dual]:
        above, highest = Dual(at.above, speed), Dual(at.highest, speed + 1)
        gamma = (-theta * (highest + above) * _HALF).exp() * cl
        excess = above - theta
        if not procedure.rule.conditional or excess.value.sign < 0:
            return highest, gamma, Dual(zero + 1, zero), -gamma + 2
        if not excess.value.sign:
            excess = Dual(excess.value.hull(zero), excess.rate.hull(zero))
        stretch, extra = excess / theta + 1, excess * excess / theta * _HALF
        alpha = (-extra * (above + extra * _HALF)).exp()
        boost = alpha / gamma * (stretch * stretch + -1) * _HALF + 1
        return highest, gamma, boost, alpha * stretch - gamma + 1

    _, gamma, boost, spread = gain_terms(zero)
    highest, _, boost, spread = gain_terms(gamma.value * boost.value / spread.value)
    gain = -highest * highest * _HALF + boost.log() - spread.log()
    return gain - loss + Dual(log(cl / tail), zero)


def _log_rate(theta: Dual, tail: Ball, x: Ball, reach: Ball) -> Dual:
    """ln(L′/ε) up to a constant, for the x = θ − D at which the tail beyond θ is ε.

    L′ = εφ(x)/(1 − ρ) and x′ = 1/(1 − ρ), where ρ = εφ(x)/φ(D).
    """
    speed = 1 / (1 - tail * exp((theta.value * (reach - x)).scaled(-1)))
    lowest, below = Dual(x, speed), Dual(reach, 1 - speed)
    rho = (theta * (below - lowest) * _HALF).exp() * tail
    return -lowest * lowest * _HALF - (-rho + 1).log()
