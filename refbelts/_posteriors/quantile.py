"""Quantiles of a posterior: a search finds one roughly, and interval Newton steps enclose it."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.elementary import log
from refbelts._numerics.roots import locate
from refbelts._posteriors.base import Posterior

T = TypeVar("T")

#: Up to this many bits, a guess in doubles is the cheapest start.
_GUESS_BITS = 500
MAX_NEWTON_STEPS = 10


def quantile(posterior: Posterior, level: Level, bits: int) -> Value:
    """The θ at which the posterior's cdf is cl."""
    guard = posterior.guard_bits(level.tail_bits + level.cl_bits) + 8
    guard += posterior.cdf_guard_bits(level.cl_bits, bits)
    guess = posterior.guess_quantile(level)
    theta = refine_by_doubling(
        posterior,
        None if guess is None else Ball.of(guess, 53 + guard),
        lambda target_bits: locate_quantile(posterior, level, target_bits + guard),
        lambda near, target_bits: refine_quantile(posterior, level, near, target_bits, guard)[0],
        bits,
    )
    return posterior.quantile_with_tie_breaker(level, theta)


def refine_by_doubling(
    posterior: Posterior,
    guess: T | None,
    search: Callable[[int], T],
    refine: Callable[[T, int], T],
    bits: int,
) -> T:
    """A solution to `bits` bits, refined from the cheapest start that works.

    That is the solution at half the precision, or else the guess, or else the result of a search.
    """
    with suppress(Undecided):
        if bits > max(posterior.search_bits, 0 if guess is None else _GUESS_BITS):
            return refine(
                refine_by_doubling(posterior, guess, search, refine, bits // 2 + 16), bits
            )
        if guess is not None:
            return refine(guess, bits)
    return refine(search(bits), bits)


def log_odds(level: Level, prec: int) -> Ball:
    """ln(cl/ε). Searches aim at this, as it is nearly linear or quadratic in either far tail."""
    return log(Ball.of(level.cl(prec) / level.tail(prec), prec))


def locate_quantile(posterior: Posterior, level: Level, prec: int) -> Ball:
    """A point near the quantile."""
    target = log_odds(level, prec)

    def objective(theta: Ball) -> tuple[Ball, Ball]:
        point = posterior.evaluate(theta)
        return log(point.cdf / point.sf) - target, point.pdf / point.cdf / point.sf

    centre, width = posterior.location_and_scale(prec)
    odds = float(target)
    start = centre + width * Ball.of(math.copysign(math.sqrt(abs(odds)), odds), prec)
    if not (start - width.scaled(-1)).sign > 0:
        start = width * level.cl(prec)
    return locate(objective, posterior.adjust_for_heavy_tail(start, level))


def refine_quantile(
    posterior: Posterior, level: Level, near: Ball, bits: int, guard: int
) -> tuple[Ball, Ball]:
    """Enclose the quantile, and the density there, by the interval Newton method.

    For a box X about θ, if θ + (sf(θ) − ε)/pdf(X) lies inside X, then it contains the root.
    """
    prec = bits + guard
    theta, tail, cl = Ball.of(near.mid, prec).mid, level.tail(prec), level.cl(prec)
    for _ in range(MAX_NEWTON_STEPS):
        point = posterior.evaluate(theta)
        residual = point.sf - tail if level.cl_bits <= level.tail_bits else cl - point.cdf
        rough_step = residual / point.pdf
        box = NewtonBox(posterior, theta, point.pdf, rough_step)
        root, converged = box.step(residual, bits)
        if converged:
            return root, box.pdf
        theta = root.mid
    raise Undecided


class NewtonBox:
    """The interval centre ± 2·|rough_step|, with `pdf` and `dlogpdf` enclosed over all of it."""

    def __init__(self, posterior: Posterior, centre: Ball, pdf: Ball, rough_step: Ball) -> None:
        self.centre, self.rough_step = centre, rough_step
        self.radius = rough_step.symmetric_hull.scaled(1)
        box = centre + self.radius
        if box.sign <= 0:
            raise Undecided
        self.dlogpdf = posterior.dlogpdf(box)
        change = self.dlogpdf * self.radius
        if change.magnitude > -2 and not change.is_zero:
            raise Undecided
        # On the box, pdf = pdf(centre)·e^y with y in `change`; and |e^y − 1| ≤ 2|y| for |y| < 1/4.
        self.pdf = pdf + pdf * change.scaled(1)

    def step(self, mass: Ball, bits: int) -> tuple[Ball, bool]:
        """The θ with cdf(θ) − cdf(centre) = mass, and whether another step would gain nothing."""
        step = mass / self.pdf
        if not step.within_radius_of(self.radius):
            raise Undecided
        root = self.centre + step
        return (
            root,
            root.accuracy >= bits or step.error.magnitude <= self.rough_step.error.magnitude + 2,
        )
