"""Random points for the spot checks, with the library's results at each."""

from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import Any

import refbelts
from refbelts.proofs import _symbols as s
from refbelts.proofs._numeric import DIGITS, Values

Draw = Callable[[Random], Values]


def between(random: Random, low: float, high: float) -> Fraction:
    """A number with three decimals."""
    return Fraction(random.randint(round(1000 * low), round(1000 * high)), 1000)


def level_arguments(point: Values) -> dict[str, Any]:
    """The library's arguments for the point's ε."""
    return {"alpha": point[s.eps], "digits": DIGITS}


def common(random: Random) -> Values:
    """ε and θ."""
    # Then x₀ lies between 0.56 and 2.34, which the ranges below rely on.
    return {s.eps: between(random, 0.01, 0.4), s.theta: between(random, 0.1, 6)}


def measurement(low: float, high: float, method: str = "shortest") -> Draw:
    """ε, θ, an x in the range, and its interval."""

    def draw(random: Random) -> Values:
        point = {**common(random), s.x: between(random, low, high)}
        ends = refbelts.gaussian_interval(point[s.x], method=method, **level_arguments(point))
        return {**point, s.lower: ends.lower, s.upper: ends.upper}

    return draw


any_x, below_x0, above_x0 = measurement(-4, 6), measurement(-4, 0.5), measurement(2.4, 6)


def belt(low: float, high: float) -> Draw:
    """ε, a θ in the range, and its x_ℓ and x_u."""

    def draw(random: Random) -> Values:
        point = {**common(random), s.theta: between(random, low, high)}
        x_l, x_u = refbelts.gaussian_acceptance_region(point[s.theta], **level_arguments(point))
        return {**point, s.x_l: x_l, s.x_u: x_u}

    return draw


#: x_ℓ is below 0 for the first, and above x₀ for the second.
small_theta, large_theta = belt(0.2, 0.8), belt(4.7, 7)


def count(low: int, high: int, method: str = "shortest") -> Draw:
    """ε, θ, b, an n in the range, and its interval."""

    def draw(random: Random) -> Values:
        point = {**common(random), s.n: random.randint(low, high), s.b: between(random, 0, 4)}
        ends = refbelts.poisson_interval(
            point[s.n], point[s.b], method=method, **level_arguments(point)
        )
        return {**point, s.lower: ends.lower, s.upper: ends.upper}

    return draw


#: The interval is two-sided for the second.
any_count, large_count = count(0, 12), count(14, 25)


def poisson_posterior(point: Values) -> refbelts.PoissonPosterior:
    return refbelts.PoissonPosterior(point[s.n], point[s.b])


def events_of(ratios: list[Fraction], background: Fraction) -> Values:
    """Given events, with the library's C_(n,m)."""
    size = len(ratios)
    return {
        s.n: size,
        s.b_events: background,
        s.r: dict(enumerate(ratios, 1)),
        s.C: {m: refbelts.special.c_nm(ratios, m, exact=True) for m in range(size + 1)},
    }


def events(random: Random) -> Values:
    """ε, θ, and events whose ratios add up to more than b."""
    ratios = [between(random, 1, 9) for _ in range(random.randint(3, 7))]
    point = events_of(ratios, between(random, 0.1, 2.9))
    return {**common(random), **point, s.n_events: len(ratios)}


def event_posterior(point: Values) -> refbelts.EventPosterior:
    return refbelts.EventPosterior(point[s.r].values(), point[s.b_events])
