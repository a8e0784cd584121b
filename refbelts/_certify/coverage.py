"""The probability that an interval holds θ."""

from collections.abc import Callable
from functools import cache, partial
from itertools import count, takewhile

from flint import arb, ctx, fmpq

from refbelts._certify.balls import ZERO, Quantity, Real, crossing, enclosed, settle, size_bits
from refbelts._certify.gamma import log_poisson
from refbelts._certify.normal import Level, normal_middle, normal_tail
from refbelts._certify.ordering import out_of_reach


def poisson_coverage(
    ends: Callable[[int], tuple[Quantity, Quantity]], theta: fmpq, background: fmpq, level: Level
) -> Quantity:
    """The sum of p_(b+θ)(n) over the n whose `ends` hold θ. Chernoff's bound makes it finite."""
    mean = background + theta

    def covers(n: int) -> bool:
        lower, upper = ends(n)
        return lower(theta) <= 0 <= upper(theta)

    def in_reach(n: int) -> bool:
        return not out_of_reach(n, background, theta, level)

    @cache
    def covering() -> list[int]:
        centre, bits = int(mean.floor()), 64 + 2 * size_bits(mean)
        near = *takewhile(in_reach, range(centre, -1, -1)), *takewhile(in_reach, count(centre + 1))
        return [n for n in near if settle(partial(covers, n), bits)]

    return enclosed(
        lambda: sum((log_poisson(n, mean).exp() if mean else arb(1) for n in covering()), arb(0))
    )


def gaussian_coverage(theta: fmpq, level: Level, conservative: bool) -> Quantity:
    """Φ(x_u − θ) − Φ(x_ℓ − θ) of Sec. 5.1, for the shortest interval or the conservative one."""

    def above(d: arb) -> arb:
        """Has the sign of ℓ(θ + d) − θ."""
        return 2 * normal_middle(d) - level.cl() * normal_tail(-theta - d)

    def below(d: arb) -> arb:
        """Has the sign of θ − u(θ − d)."""
        beyond = normal_tail(d)
        outside = beyond + (beyond - normal_tail(theta - d)).max(0)
        return (level.tail() * normal_tail(d - theta) / outside).log()

    def coverage() -> Real:
        missed_low = _tail_past_root(below) if theta else arb(0)
        if conservative:
            missed_low = missed_low.min(level.tail() / 2)
        return 1 - _tail_past_root(above) - missed_low

    return enclosed(coverage)


def _tail_past_root(rising: Callable[[arb], arb]) -> arb:
    """1 − Φ(d) at the root d > 0. Past `far` the tail is below the working precision."""
    far = arb(2 * ctx.prec).sqrt().mid()
    at_far = rising(far)
    if at_far > 0:
        return normal_tail(crossing(rising, ZERO, far))
    return (normal_tail(far) if at_far < 0 else arb(1)).union(0)
