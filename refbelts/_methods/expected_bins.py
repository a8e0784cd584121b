"""The quantiles of the upper end over all sets of counts, when every bin has background alone.

A quantile rises with each outcome's upper end. So it lies between two others: one with every end at
its least and the outcomes that were left out at 0, and one with every end at its greatest and those
outcomes at infinity. Outcomes are added until the two agree. Equal ends need never be told apart.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice
from operator import attrgetter

from gmpy2 import mpq

from refbelts._base import limits, progress
from refbelts._base.errors import InputError
from refbelts._data.counts import Bin, Counts
from refbelts._inputs.level import Level
from refbelts._methods.belt_limits import check_belt_levels
from refbelts._methods.expected_limit import BAND_LEVELS
from refbelts._methods.outcomes import likeliest_first, modes, probability_of_modes
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Ball, Value, integer_bits
from refbelts._numerics.precision import decide, shared_precision

#: Every end is first computed to this many bits, and only those near a quantile to more.
_FIRST_BITS = 32


@dataclass
class _Outcome:
    """A set of counts, its relative probability, and bounds on its upper end."""

    counts: tuple[int, ...]
    weight: mpq
    low: mpq
    high: mpq | float
    #: The end to so many bits, once it is computed.
    end: Value | None = None
    bits: int = 0


def merged(data: Counts) -> Counts:
    """The same experiment in fewer bins: with known backgrounds, those of equal b/s add up."""
    shares: dict[mpq, mpq] = {}
    for one in data.bins:
        if not one.scale:
            shift = one.background / one.signal
            shares[shift] = shares.get(shift, mpq(0)) + one.signal
    known = (Bin(shift * share, share, shift * share, mpq(0)) for shift, share in shares.items())
    return replace(data, bins=(*known, *(one for one in data.bins if one.scale)))


class ExpectedLimitOfBins:
    """For two or more merged bins. It refuses at once if they have too many likely outcomes."""

    def __init__(self, data: Counts, procedure: Procedure) -> None:
        self._data, self._procedure = data, procedure
        self._counts = [data.background_count(one) for one in data.bins]
        self._modes = modes(self._counts)
        self._likeliest = cache(partial(probability_of_modes, self._counts))
        check_belt_levels(procedure, "the exact expected limit of bins")
        self._check_number_of_outcomes()
        self._source = likeliest_first(self._counts)
        self._outcomes: dict[tuple[int, ...], _Outcome] = {}
        self._last = _Outcome((), mpq(1), mpq(0), mpq(0))
        # If every σ ≤ b, one more count moves the posterior up in the likelihood-ratio order.
        method = procedure.method
        is_quantile = method.credible and (method.upper_limit_only or method.equal_tails)
        self._end_rises = is_quantile and all(mean >= scale for mean, scale in self._counts)

    def _check_number_of_outcomes(self) -> None:
        exponent, most_outcomes, most_counts = limits.BIN_OUTCOMES
        complaint = f"have more than {most_counts} counts in all"
        if sum(self._modes) <= most_counts:
            likeliest, total = float(self._likeliest(96)), 0.0
            for changes, weight in islice(likeliest_first(self._counts), most_outcomes):
                total += float(weight) * likeliest
                change = sum(n - self._modes[index] for index, n in changes.items())
                if sum(self._modes) + change > most_counts:
                    break
                if total > 1 - 10.0**-exponent:
                    return
            else:
                complaint = f"number more than {most_outcomes}"
        raise _too_many(f"the likely sets of counts of these bins {complaint}")

    def quantiles(self, bits: int) -> list[Value]:
        """The five quantiles, each to about `bits` bits."""
        found = []
        for level in BAND_LEVELS:
            while (value := self._quantile(level, bits)) is None:
                self._add_outcomes()
            found.append(value)
        return found

    def _as_weight(self, probability: Callable[[int], Value]) -> mpq:
        """An upper bound on a probability over the likeliest, sharper than the least weight."""
        prec = shared_precision(64 + integer_bits(1 / self._last.weight))
        return _bounds(probability(prec) / self._likeliest(prec))[1]

    def _add_outcomes(self) -> None:
        done = len(self._outcomes)
        most_outcomes, most_counts = limits.BIN_OUTCOMES_IN_ALL
        if done >= most_outcomes or sum(self._last.counts) > most_counts:
            raise _too_many(f"a band of these bins is not settled by {done} sets of counts")
        rising = sorted(self._outcomes.values(), key=attrgetter("high"))
        top = _reaching(rising, self._as_weight(BAND_LEVELS[-1].cl), True)
        for changes, weight in islice(self._source, done // 8 + 4):
            progress.report("Sets of counts", len(self._outcomes))
            counts = tuple(changes.get(index, mode) for index, mode in enumerate(self._modes))
            outcome = _Outcome(counts, weight, self._least_end(counts, changes), math.inf)
            self._last = self._outcomes[counts] = outcome
            # Most unlikely outcomes are known to lie above the highest band, which is enough.
            if top is None or outcome.low <= top.high:
                self._compute(outcome, _FIRST_BITS)

    def _least_end(self, counts: tuple[int, ...], indices: Iterable[int]) -> mpq:
        """A lower bound on an outcome's end, from those with one count less in one of some bins."""
        least = mpq(0)
        for k in indices if self._end_rises else ():
            if fewer := self._outcomes.get((*counts[:k], counts[k] - 1, *counts[k + 1 :])):
                least = max(least, fewer.low)
        return least

    def _compute(self, outcome: _Outcome, bits: int) -> None:
        data = self._data.with_counts(*outcome.counts)
        with progress.listening(None):
            # An end that cannot be decided at these bits must not raise those of all the others.
            end = decide(lambda extra: self._procedure.ends(data, bits + extra - 16)[1], 1)
        outcome.end, outcome.bits = end, bits
        outcome.low, outcome.high = _bounds(end)

    def _quantile(self, level: Level, bits: int) -> Value | None:
        """The least u with Pr(end ≤ u) ≥ cl, or None if that needs more outcomes."""
        below, above = self._as_weight(level.cl), self._as_weight(level.tail)
        while True:
            rising = sorted(self._outcomes.values(), key=attrgetter("high"))
            falling = sorted(rising, key=attrgetter("low"), reverse=True)
            highest, lowest = _reaching(rising, below, True), _reaching(falling, above, False)
            if highest is None or lowest is None or isinstance(highest.high, float):
                return None
            is_close = highest.high - lowest.low <= highest.high / 2**bits
            if highest.low > lowest.high and not is_close:
                return None
            near = [x for x in rising if x.high >= lowest.low and x.low <= highest.high]
            rough = [outcome for outcome in near if outcome.bits < bits]
            if is_close or not rough:
                break
            for outcome in rough:
                self._compute(outcome, bits)
        if highest.end is not None and (len(near) == 1 or lowest.low == highest.high):
            return highest.end
        return Ball.of(lowest.low, bits + 16).hull(Ball.of(highest.high, bits + 16))


def _reaching(outcomes: Iterable[_Outcome], weight: mpq, or_equal: bool) -> _Outcome | None:
    """The outcome at which the running total of the weights passes `weight`."""
    total = mpq(0)
    for outcome in outcomes:
        total += outcome.weight
        if total > weight or (or_equal and total == weight):
            return outcome
    return None


def _bounds(value: Value) -> tuple[mpq, mpq]:
    if isinstance(value, Ball):
        return value.low.exact_mid(), value.high.exact_mid()
    return value, value


def _too_many(cause: str) -> InputError:
    remedy = "use the method asymptotic-cls, which serves large counts, or merge some bins"
    return InputError(f"{cause}, which is past the limit of an exact sum; {remedy}")
