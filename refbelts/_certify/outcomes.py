"""Quantiles of an upper end, as sums over the outcomes of independent background counts."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice

from flint import arb, ctx, fmpq

from refbelts._certify.background import BackgroundCount
from refbelts._certify.balls import ZERO, Comparator, NoProof, Real, Undecided, precision, sign
from refbelts._certify.normal import Level
from refbelts._certify.uncertain import exact_power

#: One count for each bin.
Outcome = tuple[int, ...]

#: Most outcomes have an end far from the point of comparison, which this precision shows.
LOW_PRECISION = 64
_MOST_OUTCOMES = 2 * 10**6
#: The most outcomes whose posteriors stay in memory.
_KEPT_OUTCOMES = 20_000
#: The most bits in a probability that is summed as a rational.
_EXACT_BITS = 50_000


class OutcomeSum:
    """The distribution of the upper end u, which `upper_end` gives for each outcome."""

    def __init__(
        self, counts: Sequence[BackgroundCount], upper_end: Callable[[Outcome], Comparator]
    ) -> None:
        self._counts, self._upper_end = counts, lru_cache(_KEPT_OUTCOMES)(upper_end)
        #: For each outcome, a point that is proved to lie above its end.
        self._bounds: dict[Outcome, Real] = {}

    def compare_quantile(self, level: Level, t: Real) -> int:
        """The sign of q − t, where q is the least value with Pr(u ≤ q) ≥ cl.

        It adds up the outcomes with an end below, at and above t, until those sums decide. No two
        ends are compared, so equal ends need no care.
        """
        cl, tail = level.cl(), level.tail()
        mass: dict[int, Real] = {-1: ZERO, 0: ZERO, 1: ZERO}
        # A sum can be exactly ½, which only rationals show.
        outcomes = likeliest_first(self._counts, exact=isinstance(cl, fmpq))
        for outcome, probability in islice(outcomes, _MOST_OUTCOMES):
            mass[self._side(outcome, t)] += probability
            if mass[-1] >= cl:
                return -1
            if mass[1] > tail:
                return 1
            if mass[-1] + mass[0] >= cl and mass[1] + mass[0] > tail:
                return 0
            if isinstance(probability, arb) and not probability > arb(2) ** -ctx.prec:
                raise Undecided
        raise NoProof(f"the likeliest {_MOST_OUTCOMES} outcomes do not decide it")

    def _side(self, outcome: Outcome, t: Real) -> int:
        """The sign of u − t for one outcome."""
        if outcome in self._bounds and t >= self._bounds[outcome]:
            return -1
        try:
            with precision(LOW_PRECISION):
                side = sign(self._upper_end(outcome)(t))
        except Undecided:
            side = sign(self._upper_end(outcome)(t))
        if side < 0:
            self._bounds[outcome] = t
        return side


def likeliest_first(
    counts: Sequence[BackgroundCount], exact: bool
) -> Iterator[tuple[Outcome, Real]]:
    """Each possible outcome once, with its probability; with `exact`, as a rational if it can be.

    An outcome is reached from the likeliest by one path, which steps away from the mode in the
    first bin, then in the second, and so on. Floats only set the order, on which no proof rests.
    """
    modes = tuple(count.mode for count in counts)
    likeliest: Real | None = _exact_probability(counts, modes) if exact else None
    if likeliest is None:
        likeliest = math.prod((count.probability(count.mode) for count in counts), start=arb(1))
    pending = [(0.0, modes, 0, likeliest)]
    while pending:
        _, outcome, last_changed, probability = heapq.heappop(pending)
        yield outcome, probability
        for i in range(last_changed, len(counts)):
            n, steps = outcome[i], []
            if n >= modes[i] and counts[i].mean:
                steps.append((n + 1, probability * counts[i].ratio(n)))
            if 0 < n <= modes[i]:
                steps.append((n - 1, probability / counts[i].ratio(n - 1)))
            for count, after in steps:
                changed = (*outcome[:i], count, *outcome[i + 1 :])
                heapq.heappush(pending, (-float(arb(after).log()), changed, i, after))


def _exact_probability(counts: Sequence[BackgroundCount], outcome: Outcome) -> fmpq | None:
    """The probability of an outcome, if it is a rational of modest size.

    That of no counts is Π (1 + scale)^−shape, which can be rational when no factor is. For four
    bins with b = 1/4 and σ = 1/2 it is 1/2.
    """
    shapes: dict[fmpq, fmpq] = defaultdict(fmpq)
    for count in counts:
        if count.scale:
            shapes[1 + count.scale] += count.mean / count.scale
        elif count.mean:
            return None
    root = math.lcm(*(int(shape.q) for shape in shapes.values()))
    powers = {base: int((shape * root).p) for base, shape in shapes.items()}
    if sum(outcome) + sum(base.height_bits() * k for base, k in powers.items()) > _EXACT_BITS:
        return None
    inverse = math.prod((base**k for base, k in powers.items()), start=fmpq(1))
    if (no_counts := exact_power(inverse, fmpq(-1, root))) is None:
        return None
    ratios = (count.ratio(k) for count, n in zip(counts, outcome, strict=True) for k in range(n))
    return math.prod(ratios, start=no_counts)
