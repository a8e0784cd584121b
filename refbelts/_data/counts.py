"""Counts in independent bins that share one signal. A single count is one bin."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._data.base import Data
from refbelts._inputs.exact import input_error
from refbelts._inputs.level import Level, check_precision_limits
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.bins import UncertainBins
from refbelts._posteriors.efficiency_bins import EfficiencyBins
from refbelts._posteriors.event_series import Factors
from refbelts._posteriors.events import Events
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.uncertain import Uncertain

_ZERO, _ONE = mpq(0), mpq(1)


class Bin(NamedTuple):
    """A count n with the mean e·signal·θ + β, where e is the efficiency and β the background.

    If `scale` is 0, β is `background`. Otherwise a side region has counted background/scale events,
    with the mean β/scale. A background b ± σ has the scale σ²/b.
    """

    #: It is a whole number, except in Asimov data.
    n: mpq
    signal: mpq
    background: mpq
    scale: mpq


@dataclass(frozen=True)
class Counts(Data):
    """Bins whose shares of the signal θ are all above 0, and sum to 1.

    Questions that come before the counts are seen, such as the expected limit, ignore each `n`.
    """

    bins: tuple[Bin, ...]
    #: The variance of the gamma prior of the efficiency e, whose mean is 1.
    efficiency_variance: mpq = _ZERO
    #: Whether β has a flat prior before the side region is counted, as for on/off counts. Its mean
    #: is then background + scale. Otherwise β has a gamma prior whose mean is `background`.
    flat_background_prior: bool = False

    @staticmethod
    def known(n: int, background: mpq) -> Counts:
        """The paper's experiment: one count over a known background."""
        return Counts((Bin(mpq(n), _ONE, background, _ZERO),))

    def with_counts(self, *counts: int) -> Counts:
        """The same experiment with another outcome."""
        bins = tuple(Bin(mpq(n), *one[1:]) for n, one in zip(counts, self.bins, strict=True))
        return Counts(bins, self.efficiency_variance, self.flat_background_prior)

    @property
    def n(self) -> int:
        """The total count."""
        return sum(int(one.n) for one in self.bins)

    @property
    def background(self) -> mpq:
        """The total background."""
        return sum((one.background for one in self.bins), _ZERO)

    @property
    def is_known(self) -> bool:
        """Whether the efficiency and every background are known exactly."""
        return not (self.efficiency_variance or any(one.scale for one in self.bins))

    def background_count(self, one: Bin | None = None) -> NegativeBinomial:
        """The distribution of the number K of background events in a bin, or in the only one."""
        [(_, _, background, scale)] = self.bins if one is None else [one]
        mean = background + scale if self.flat_background_prior else background
        return NegativeBinomial(mean, scale)

    def under_null_test(self) -> Counts:
        """One bin, with the K whose tail is the p-value.

        With a side count m, the binomial test of n against m has the tail of a negative binomial
        of shape m + 1. That is K under a flat prior.
        """
        return Counts(self.bins, flat_background_prior=True)

    def _new_posterior(self) -> Posterior:
        if len(self.bins) == 1:
            [(n, _, background, scale)] = self.bins
            if scale or self.efficiency_variance:
                return Uncertain(int(n), self.background_count(), self.efficiency_variance)
            return Poisson(int(n), background)
        seen, variance = [one for one in self.bins if one.n], self.efficiency_variance
        if not any(one.scale for one in seen):
            # Sec. 6: a bin is n events, each with the shift background/signal.
            counts: Counter[mpq] = Counter()
            for one in seen:
                counts[one.background / one.signal] += int(one.n)
            if len(counts) <= 1:
                single = Bin(mpq(self.n), _ONE, next(iter(counts), _ZERO), _ZERO)
                return Counts((single,), variance).posterior
            if not variance:
                return Events(Factors(list(counts), list(counts.values())))
        known = UncertainBins([(int(b.n), b.signal, self.background_count(b)) for b in seen])
        return EfficiencyBins(known, variance) if variance else known

    def check_limits(self, digits: int, *levels: Level) -> None:
        most, max_digits, tail_exponent = limits.MANY_BINS
        if len(self.bins) > most:
            work = f"more than {most} bins"
            check_precision_limits(work, digits, max_digits, levels, tail_exponent)

    def check_posterior_limits(self, digits: int, *levels: Level) -> None:
        if len(self.bins) > 1:
            self._check_several_bins(digits, *levels)
        elif not self.is_known:
            self._check_one_uncertain_count(digits, *levels)

    def _check_several_bins(self, digits: int, *levels: Level) -> None:
        most = limits.UNCERTAIN_BIN_COUNTS
        if self.n > most and self.efficiency_variance:
            complaint = f"is past the limit for bins with an efficiency error; keep it to {most}"
            raise input_error("the sum of the counts", self.n, complaint)
        if self.n > most and any(one.n and one.scale for one in self.bins):
            complaint = "is past the limit for the posterior of bins with background errors"
            remedy = (
                f"keep it to {most}, or use the method asymptotic-cls or profile-likelihood-bounded"
            )
            raise input_error("the sum of the counts", self.n, f"{complaint}; {remedy}")
        most, max_digits, tail_exponent = limits.MANY_BINS
        if self.n > most:
            work = f"more than {most} counts in several bins"
            check_precision_limits(work, digits, max_digits, levels, tail_exponent)

    def _check_one_uncertain_count(self, digits: int, *levels: Level) -> None:
        most, max_digits, tail_exponent = limits.UNCERTAIN_COUNT
        if self.n <= most:
            return
        work = f"more than {most} counts with an uncertain background or efficiency"
        check_precision_limits(work, digits, max_digits, levels, tail_exponent)
        mean, scale = self.background_count()
        # A prior this wide, and of a shape of 1 or more, leaves the posterior almost flat.
        if levels and mean >= scale > 10**limits.SIZE_EXPONENT:
            complaint = f"is past the limit for more than {most} counts"
            raise input_error("scale", scale, f"{complaint}; give at most 1e{limits.SIZE_EXPONENT}")
