"""The models of one count: a known background, b ± σ, and on/off regions."""

from dataclasses import dataclass

from flint import fmpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._certify import asymptotic, classical, credible, likelihood
from refbelts._certify.background import BackgroundCount
from refbelts._certify.balls import ZERO, Comparator, zero
from refbelts._certify.conditional import Conditional
from refbelts._certify.likelihood import Bin, Likelihood
from refbelts._certify.normal import Level
from refbelts._certify.ordering import Ordering
from refbelts._certify.posteriors import Posterior
from refbelts._certify.unified import Unified

#: The methods that order the counts by a likelihood ratio.
ORDERINGS = ("feldman-cousins", "feldman-cousins-raw", "roe-woodroofe-1999")
#: The methods that need nothing but the likelihood.
NO_PRIOR = (*likelihood.METHODS, asymptotic.METHOD)


def likelihood_interval(
    method: str, bins: list[Bin], level: Level
) -> tuple[Comparator, Comparator]:
    """The ends for one of `NO_PRIOR`."""
    if method == asymptotic.METHOD:
        return zero, asymptotic.AsymptoticCLs(bins).limit(level)
    return Likelihood(bins).interval(level, bounded=method == "profile-likelihood-bounded")


@dataclass(frozen=True)
class CountingExperiment:
    """All of a model but the count in the signal region."""

    #: b, or scale times the side count.
    background: fmpq
    #: The scale of the side region, which is 0 if the background is known.
    scale: fmpq
    #: The distribution of the background's count under its prior.
    prior: BackgroundCount
    efficiency_variance: fmpq = ZERO

    @classmethod
    def poisson(
        cls, background: fmpq, error: fmpq = ZERO, efficiency_error: fmpq = ZERO
    ) -> "CountingExperiment":
        """b ± σ is a side count (b/σ)² of scale σ²/b, under a prior 1/b."""
        scale = side_scale(background, error)
        return cls(background, scale, BackgroundCount(background, scale), efficiency_error**2)

    @classmethod
    def onoff(cls, n_off: fmpq, scale: fmpq, efficiency_error: fmpq = ZERO) -> "CountingExperiment":
        """A side count under a flat prior."""
        prior = BackgroundCount((n_off + 1) * scale, scale)
        return cls(n_off * scale, scale, prior, efficiency_error**2)

    @property
    def null(self) -> BackgroundCount:
        """The distribution whose tail is the p-value: that of the side count under a flat prior."""
        return BackgroundCount(self.background + self.scale, self.scale)

    def posterior(self, n: int) -> Posterior:
        """The posterior of θ for the count n."""
        return self.prior.posterior(n, self.efficiency_variance)

    def bin(self, n: int) -> Bin:
        """The count n, for the methods with no prior."""
        return Bin(fmpq(n), self.background, self.scale)

    def ordering(self, method: str, n: int, level: Level) -> Ordering:
        """One of `ORDERINGS`, for a known background."""
        if method != "roe-woodroofe-1999":
            return Unified(n, self.background, level)
        if n > limits.CONDITIONAL_COUNT:
            raise InputError(f"n is past this method's limit of {limits.CONDITIONAL_COUNT}")
        return Conditional(n, self.background, level)

    def interval(
        self, method: str, n: int, level: Level, raised: Level | None = None
    ) -> tuple[Comparator, Comparator]:
        """A method's ends for the count n."""
        if method in credible.METHODS:
            return credible.interval(method, self.posterior(n), level, raised)
        if method in NO_PRIOR:
            return likelihood_interval(method, [self.bin(n)], level)
        if method == "central":
            return classical.poisson_central(n, self.background, level)
        ordering = self.ordering(method, n, level)
        if method == "feldman-cousins":
            assert isinstance(ordering, Unified)
            return ordering.lower, ordering.upper_over_backgrounds
        return ordering.lower, ordering.upper

    def upper_end_rises(self, method: str) -> bool:
        """Whether docs/certification.md proves that the upper end rises with the count."""
        if method in ("shortest", "conservative"):
            return not self.efficiency_variance and self.prior.mean >= self.prior.scale
        return method not in ORDERINGS


def side_scale(background: fmpq, error: fmpq) -> fmpq:
    """σ²/b, or 0 for a known background."""
    if not error:
        return ZERO
    if not background:
        raise InputError("a background of 0 can have no error")
    return error * error / background
