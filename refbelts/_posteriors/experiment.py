"""A counting experiment before its count is seen."""

from typing import NamedTuple

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._inputs.exact import input_error
from refbelts._inputs.level import Level, check_precision_limits
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.base import Bin
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.uncertain import Uncertain


class Experiment(NamedTuple):
    """n ~ Poisson(eθ + b), with all that is known of the background b and the efficiency e."""

    #: The distribution of the background count K, under the prior of b.
    background_count: NegativeBinomial
    #: The known background, or the scale times the count in the side region.
    background_estimate: mpq
    #: The variance of the prior of e, whose mean is 1.
    efficiency_variance: mpq = mpq(0)

    @staticmethod
    def known(background: mpq) -> "Experiment":
        """The paper's experiment, whose background is known."""
        return Experiment(NegativeBinomial(background, mpq(0)), background)

    @property
    def is_known(self) -> bool:
        """Whether both b and e are known exactly."""
        return not (self.background_count.scale or self.efficiency_variance)

    @property
    def null_count(self) -> NegativeBinomial:
        """The distribution whose tail is the p-value.

        With a side count m, the binomial test of n against m has the tail of a negative binomial
        of shape m + 1.
        """
        scale = self.background_count.scale
        return NegativeBinomial(self.background_estimate + scale, scale)

    def posterior(self, n: int) -> Poisson | Uncertain:
        """The posterior of θ once n counts are seen."""
        if self.is_known:
            return Poisson(n, self.background_estimate)
        posterior = Uncertain(n, self.background_count, self.efficiency_variance)
        scale = self.background_count.scale
        posterior.bins = (Bin(mpq(n), mpq(1), self.background_estimate, scale),)
        return posterior

    def check_limits(self, n: int, digits: int, *levels: Level) -> None:
        """Refuse the digits or the levels that would take too long at this count."""
        count, max_digits, tail_exponent = limits.UNCERTAIN_COUNT
        if self.is_known or n <= count:
            return
        work = f"more than {count} counts with an uncertain background or efficiency"
        check_precision_limits(work, digits, max_digits, levels, tail_exponent)
        mean, scale = self.background_count
        # A prior this wide, and of a shape of 1 or more, leaves the posterior almost flat.
        if levels and mean >= scale > 10**limits.SIZE_EXPONENT:
            complaint = f"is past the limit for more than {count} counts"
            raise input_error("scale", scale, f"{complaint}; give at most 1e{limits.SIZE_EXPONENT}")
