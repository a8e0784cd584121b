"""The posterior of bins that share one uncertain efficiency e.

With a known efficiency the likelihood is e^(−θ) Σ c_j θ^j, and now eθ stands for θ. So the
posterior is that of one count, with the weight c_j·j! for j signal events.
"""

from functools import cached_property

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Value, exact_sign
from refbelts._numerics.elementary import sqrt
from refbelts._numerics.rounding import BallWithTieBreaker, sqrt_with_tie_breaker
from refbelts._posteriors.base import Moment
from refbelts._posteriors.bins import UncertainBins
from refbelts._posteriors.event_mixture import T, mixture_moments
from refbelts._posteriors.moments import check_moment_exists
from refbelts._posteriors.seed import Seed
from refbelts._posteriors.signal_count import SignalCountMixture
from refbelts._posteriors.sum_seed import SumSeed, peak_and_variance, rough_weights
from refbelts._posteriors.uncertain_sum import Sums


class EfficiencyBins(SignalCountMixture):
    """θ = X/e, where X has the posterior for a known efficiency.

    If every σ ≤ b, each bin's weights are log-concave, and so is their binomial convolution
    (Walkup, J. Appl. Prob. 13, 76 (1976)).
    """

    def __init__(self, known: UncertainBins, variance: mpq) -> None:
        super().__init__(known.degree, variance, known.is_log_concave)
        self._known = known
        self.search_bits = max(self.search_bits, known.search_bits)

    @cached_property
    def peaks_at_zero(self) -> bool:  # type: ignore[override]
        """A gamma kernel is totally positive, so e adds no peak and moves none to 0."""
        return self._known.peaks_at_zero

    def _new_algorithm(self, prec: int) -> Sums:
        return Sums(self.n, self._known.background_pmf, self._variance, prec)

    def _exact_background_pmf(self) -> list[mpq] | None:
        weights = self._known.exact_weights()
        return weights and weights[::-1]

    @cached_property
    def _rough_weights(self) -> list[float]:
        return rough_weights(self._known.mixture().weights)

    def location_and_scale(self, prec: int) -> tuple[Ball, Ball]:
        peak, variance = peak_and_variance(self._rough_weights)
        return Ball.of(peak, prec), sqrt(Ball.of(variance, prec) + self._variance * peak * peak).mid

    def seed(self, level: Level) -> Seed | None:
        if not SumSeed.serves(self.n, level):
            return None
        return SumSeed(level, self._rough_weights, float(self._variance))

    def mode(self, prec: int) -> Value:
        if self.peaks_at_zero:
            return mpq(0)
        centre, width = self.location_and_scale(prec)
        return self._solve_for_mode(centre + width.scaled(-20))

    def moment(self, which: Moment, prec: int) -> Value:
        check_moment_exists(which, self._variance)

        def of_theta(mean: T, variance: T) -> T:
            """The mean or the variance of θ, from those of X. Under the posterior, X and e are
            independent, with E[1/e] = 1/(1 − 2v) and E[1/e²] = E[1/e]/(1 − 3v)."""
            v = self._variance
            if which == "mean":
                return mean / (1 - 2 * v)
            return (variance + mean * mean * (v / (1 - 2 * v))) / ((1 - 2 * v) * (1 - 3 * v))

        def side(candidate: mpq) -> int | None:
            weights = self._known.exact_weights()
            return exact_sign(of_theta(*mixture_moments(weights)) - candidate) if weights else None

        value = BallWithTieBreaker(of_theta(*self._known.moments(prec)), side)
        return value if which == "mean" else sqrt_with_tie_breaker(value)
