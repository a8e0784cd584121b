"""The probability that an interval holds θ."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import count, takewhile

from flint import arb, ctx, fmpq

from refbelts._certify.background import BackgroundCount
from refbelts._certify.balls import (
    ZERO,
    Comparator,
    Real,
    enclose_root,
    from_enclosure,
    retry_with_precision,
    size_bits,
)
from refbelts._certify.counting import CountingExperiment
from refbelts._certify.gamma import log_poisson
from refbelts._certify.normal import Level, normal_middle, normal_tail
from refbelts._certify.ordering import chernoff_rejects


def poisson_coverage(
    ends: Callable[[int], tuple[Comparator, Comparator]],
    theta: fmpq,
    background: fmpq,
    level: Level,
) -> Comparator:
    """The sum of p_(b+θ)(n) over the n whose `ends` hold θ. Chernoff's bound makes it finite."""
    mean = background + theta

    def covers(n: int) -> bool:
        lower, upper = ends(n)
        return lower(theta) <= 0 <= upper(theta)

    def may_cover(n: int) -> bool:
        return not chernoff_rejects(n, background, theta, level)

    @cache
    def covering() -> list[int]:
        centre, bits = int(mean.floor()), 64 + 2 * size_bits(mean)
        near = (
            *takewhile(may_cover, range(centre, -1, -1)),
            *takewhile(may_cover, count(centre + 1)),
        )
        return [n for n in near if retry_with_precision(partial(covers, n), bits)]

    return from_enclosure(
        lambda: sum((log_poisson(n, mean).exp() if mean else arb(1) for n in covering()), arb(0))
    )


def onoff_coverage(
    method: str, theta: fmpq, background: fmpq, scale: fmpq, level: Level
) -> Comparator:
    """The probability of the pairs (n_on, n_off) whose interval holds θ."""
    on, off = BackgroundCount(theta + background), BackgroundCount(background / scale)
    bits = 64 + 2 * size_bits(on.mean)

    @cache
    def covering(n_off: int, last: int) -> list[int]:
        experiment = CountingExperiment.onoff(fmpq(n_off), scale)
        return list(_covering_counts(experiment, method, theta, level, last, bits))

    def coverage() -> arb:
        negligible = arb(2) ** (32 - ctx.prec)
        on_weights, on_rest = on.probabilities(negligible)
        off_weights, off_rest = off.probabilities(negligible)
        total = (on_rest + off_rest).union(0)
        for n_off, weight in enumerate(off_weights):
            if weight < negligible:
                total += weight.union(0)
            else:
                total += weight * sum(on_weights[n] for n in covering(n_off, len(on_weights) - 1))
        return total

    return from_enclosure(coverage)


def _covering_counts(
    experiment: CountingExperiment, method: str, theta: fmpq, level: Level, last: int, bits: int
) -> Iterator[int]:
    """The n_on up to `last` whose interval holds θ. The upper end rises with n_on.

    They start at the first n_on whose upper end reaches θ. They stop at the first whose lower end
    is past θ, or for shortest and conservative where the density at θ is below ε times that at
    some larger signal.
    """

    def end_minus_theta(n: int, end: int) -> Real | int:
        compare = experiment.interval(method, n, level)[end]
        return retry_with_precision(lambda: compare(theta), bits)

    def rejects_all_larger_counts(n: int) -> bool:
        if method not in ("shortest", "conservative"):
            return True  # Their lower ends rise with n_on too.
        # The posterior f is log-concave, so the points of lower density than θ hold at most
        # f(θ)/f(y), for any y. For y > θ that ratio falls with n_on.
        posterior, y = experiment.posterior(n), n - experiment.background
        return y > theta and posterior.pdf(theta) < level.tail() * posterior.pdf(y)

    first = bisect_left(range(last + 1), True, key=lambda n: end_minus_theta(n, 1) >= 0)
    for n in range(first, last + 1):
        if end_minus_theta(n, 0) <= 0:
            yield n
        elif rejects_all_larger_counts(n):
            return


def gaussian_coverage(theta: fmpq, level: Level, conservative: bool) -> Comparator:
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

    return from_enclosure(coverage)


def _tail_past_root(rising: Callable[[arb], arb]) -> arb:
    """1 − Φ(d) at the root d > 0. Past `far` the tail is below the working precision."""
    far = arb(2 * ctx.prec).sqrt().mid()
    at_far = rising(far)
    if at_far > 0:
        return normal_tail(enclose_root(rising, ZERO, far))
    return (normal_tail(far) if at_far < 0 else arb(1)).union(0)
