"""The sets of counts that background alone gives in several bins, the likeliest first."""

import heapq
import math
from collections.abc import Iterator, Sequence

from gmpy2 import lcm, mpq

from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.gamma import gamma_guard_bits, gamma_pdf
from refbelts._numerics.negative_binomial import NegativeBinomial, exact_pmf_at_zero, pmf

#: A power of more bits than this is not worth forming to settle a tie.
_EXACT_BITS = 10**5


class _RankedCounts:
    """One bin's counts from the likeliest down, each with its probability over the likeliest's."""

    def __init__(self, count: NegativeBinomial) -> None:
        self._mean, self._scale = count
        self.mode = int(max(self._mean - self._scale, mpq(0)))
        self._ranked = [(self.mode, mpq(1))]
        self._down, self._up = self._before(*self._ranked[0]), self._after(*self._ranked[0])

    def _ratio(self, k: int) -> mpq:
        """Pr(k + 1)/Pr(k)."""
        return (self._mean + k * self._scale) / ((k + 1) * (1 + self._scale))

    def _before(self, k: int, weight: mpq) -> tuple[int, mpq]:
        return k - 1, weight / self._ratio(k - 1) if k else mpq(0)

    def _after(self, k: int, weight: mpq) -> tuple[int, mpq]:
        return k + 1, weight * self._ratio(k)

    def __getitem__(self, rank: int) -> tuple[int, mpq]:
        # The distribution is unimodal, so the next count is beside those that are listed.
        while len(self._ranked) <= rank:
            if self._down[1] > self._up[1]:
                self._ranked.append(self._down)
                self._down = self._before(*self._down)
            else:
                self._ranked.append(self._up)
                self._up = self._after(*self._up)
        return self._ranked[rank]


def likeliest_first(counts: Sequence[NegativeBinomial]) -> Iterator[tuple[dict[int, int], mpq]]:
    """Every outcome once, with its probability over that of the likeliest.

    An outcome gives the counts of those bins, by index, that are not at their mode. Some bin must
    have a background.
    """
    bins = [(index, _RankedCounts(count)) for index, count in enumerate(counts) if count.mean]
    bins.sort(key=lambda each: each[1][1][1], reverse=True)
    # An entry has the last bin that is off its mode, that bin's rank, and the bins before it.
    heap: list[tuple[float, int, int, int, dict[int, int], mpq]] = []
    serial = 0

    def push(last: int, rank: int, earlier: dict[int, int], weight: mpq) -> None:
        nonlocal serial
        if last < len(bins):
            cost, serial = -_log(weight * bins[last][1][rank][1]), serial + 1
            heapq.heappush(heap, (cost, serial, last, rank, earlier, weight))

    yield {}, mpq(1)
    push(0, 1, {}, mpq(1))
    while True:
        _, _, last, rank, earlier, earlier_weight = heapq.heappop(heap)
        index, ranked = bins[last]
        outcome, weight = {**earlier, index: ranked[rank][0]}, earlier_weight * ranked[rank][1]
        yield outcome, weight
        # Every outcome follows from just one other, which is at least as likely, in one of 3 ways.
        push(last, rank + 1, earlier, earlier_weight)
        push(last + 1, 1, outcome, weight)
        if rank == 1:
            push(last + 1, 1, earlier, earlier_weight)


def _log(x: mpq) -> float:
    return math.log(int(x.numerator)) - math.log(int(x.denominator))


def modes(counts: Sequence[NegativeBinomial]) -> list[int]:
    """The likeliest outcome."""
    return [_RankedCounts(count).mode for count in counts]


def probability_of_modes(counts: Sequence[NegativeBinomial], prec: int) -> Value:
    """The probability of the likeliest outcome, as a rational if it is one of modest size."""
    pairs = [(k, count) for k, count in zip(modes(counts), counts, strict=True) if count.mean]
    if (exact := _exact_probability_of_no_count([count for _, count in pairs])) is not None:
        return math.prod((count.exact_relative_pmf(k)[-1] for k, count in pairs), start=exact)
    product = Ball.of(1, prec + len(pairs).bit_length())
    for k, count in pairs:
        if count.scale:
            product *= pmf(k, count, product.prec)
        else:
            product *= gamma_pdf(
                mpq(k + 1), Ball.of(count.mean, product.prec + gamma_guard_bits(k))
            )
    return product


def _exact_probability_of_no_count(counts: Sequence[NegativeBinomial]) -> mpq | None:
    """Π (1 + scale)^−shape. It can be rational where no factor is, as in 2^−½·2^−½."""
    if not all(count.scale for count in counts):
        return None
    powers = [(1 + scale, mean / scale) for mean, scale in counts]
    root = lcm(*(shape.denominator for _, shape in powers))
    if sum(base.numerator.bit_length() * shape * root for base, shape in powers) > _EXACT_BITS:
        return None
    base = math.prod((base ** int(shape * root) for base, shape in powers), start=mpq(1))
    return exact_pmf_at_zero(NegativeBinomial((base - 1) / root, base - 1), mpq(1))
