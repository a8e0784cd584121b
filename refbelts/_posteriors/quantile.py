"""The point with a given share of a posterior above it."""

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
MOST_STEPS = 10


def quantile(posterior: Posterior, level: Level, bits: int) -> Value:
    """The θ below which the posterior holds cl."""
    guard = posterior.guard_bits(level.tail_bits + level.cl_bits) + level.cl_bits + 8
    guess = posterior.guess_quantile(level)
    theta = refine_by_doubling(
        posterior,
        None if guess is None else Ball.of(guess, 53 + guard),
        lambda wanted: locate_quantile(posterior, level, wanted + guard),
        lambda near, wanted: refine_quantile(posterior, level, near, wanted, guard)[0],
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
    """Refine the cheapest start that works: a coarser solution, the guess, or a search."""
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

    def excess(theta: Ball) -> tuple[Ball, Ball]:
        point = posterior.evaluate(theta)
        return log(point.cdf / point.sf) - target, point.pdf / point.cdf / point.sf

    centre, width = posterior.location_and_scale(prec)
    odds = float(target)
    start = centre + width * Ball.of(math.copysign(math.sqrt(abs(odds)), odds), prec)
    if not (start - width.scaled(-1)).sign > 0:
        start = width * level.cl(prec)
    return locate(excess, posterior.adjust_for_heavy_tail(start, level))


def refine_quantile(
    posterior: Posterior, level: Level, near: Ball, bits: int, guard: int
) -> tuple[Ball, Ball]:
    """Enclose the quantile, and the density there, by the interval Newton method.

    If the step formed with every density in a box lands inside that box, it holds the root.
    """
    prec = bits + guard
    theta, tail, cl = Ball.of(near.mid, prec).mid, level.tail(prec), level.cl(prec)
    for _ in range(MOST_STEPS):
        point = posterior.evaluate(theta)
        missing = point.sf - tail if level.cl_bits <= level.tail_bits else cl - point.cdf
        rough = missing / point.pdf
        box = Box(posterior, theta, point.pdf, rough)
        root, settled = box.step(missing, bits)
        if settled:
            return root, box.pdf
        theta = root.mid
    raise Undecided


class Box:
    """A neighbourhood of a point, twice as wide as a Newton step, with bounds that hold on it."""

    def __init__(self, posterior: Posterior, centre: Ball, density: Ball, rough: Ball) -> None:
        self.centre, self.rough = centre, rough
        self.reach = rough.symmetric_hull.scaled(1)
        whole = centre + self.reach
        if whole.sign <= 0:
            raise Undecided
        self.dlogpdf = posterior.dlogpdf(whole)
        change = self.dlogpdf * self.reach
        if change.magnitude > -2 and not change.is_zero:
            raise Undecided
        # |e^y − 1| ≤ 2|y| for the |y| < 1/4 just checked.
        self.pdf = density + density * change.scaled(1)

    def step(self, mass: Ball, bits: int) -> tuple[Ball, bool]:
        """The point that lies `mass` further on, and whether another step would gain nothing."""
        step = mass / self.pdf
        if not step.within_radius_of(self.reach):
            raise Undecided
        root = self.centre + step
        return root, root.accuracy >= bits or step.error.magnitude <= self.rough.error.magnitude + 2
