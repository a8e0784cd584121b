"""A posterior that is a mixture over how many of the n events are signal.

K is the number of background events, and J that of signal events. Given θ, J is Poisson with the
mean eθ, where the efficiency e has a gamma prior of mean 1 and variance v < 1.
"""

from abc import abstractmethod
from itertools import accumulate

from gmpy2 import bit_scan1, mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Undecided, Value, exact_sign, integer_bits
from refbelts._numerics.elementary import exp, log
from refbelts._numerics.gamma import Point
from refbelts._numerics.negative_binomial import NegativeBinomial, exact_pmf_at_zero
from refbelts._numerics.roots import solve
from refbelts._numerics.rounding import BallWithTieBreaker
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.uncertain_contour import Contour
from refbelts._posteriors.uncertain_sum import SUBTRACTED_BITS, Evaluation, Sums
from refbelts._posteriors.uncertain_tiny_shape import TinyShape


class SignalCountMixture(Posterior):
    """pdf(θ) ∝ Σ Pr(K = n − j)·Pr(J = j | θ), for any distribution of K."""

    search_bits: float = 64

    def __init__(self, n: int, variance: mpq, log_concave: bool) -> None:
        self.n, self._variance = n, variance
        #: Whether Pr(K = k) is log-concave in k. With a known efficiency, the density then is too.
        self._log_concave = log_concave
        self._latest: tuple[int, Sums | Contour | TinyShape | None] = 0, None
        self._evaluations: dict[tuple[int, int, int], Evaluation] = {}

    @abstractmethod
    def _new_algorithm(self, prec: int) -> Sums | Contour | TinyShape:
        """Set up the finite sums or the contour integral."""

    @abstractmethod
    def _exact_background_pmf(self) -> list[mpq] | None:
        """Numbers in proportion to Pr(K = k) for k from 0 to n, unless they would take long."""

    def _algorithm(self, prec: int) -> Sums | Contour | TinyShape:
        cached_prec, algorithm = self._latest
        if algorithm is None or not prec <= cached_prec <= prec + 64:
            self._latest = _, algorithm = prec, self._new_algorithm(prec)
        return algorithm

    def _evaluate_at_centre(self, theta: Ball) -> Evaluation:
        """The last three are cached, as the solvers ask for `dlogpdf` where they evaluated."""
        zeros = bit_scan1(theta.man) or 0
        key = theta.man >> zeros, theta.exp + zeros, theta.prec
        if (evaluation := self._evaluations.get(key)) is None:
            evaluation = self._algorithm(theta.prec).evaluate_exact(theta.mid)
            self._evaluations = {**dict(list(self._evaluations.items())[-2:]), key: evaluation}
        return evaluation

    def guard_bits(self, tail_bits: int = 0) -> int:
        # The survival function falls as θ^(1 − 1/v), so ever more slowly as v nears 1.
        flat = integer_bits(1 / (1 - self._variance)) if self._variance else 0
        lost = min(tail_bits, SUBTRACTED_BITS) + 2 * flat
        return (self.n ** (1 if self._log_concave else 2) + tail_bits).bit_length() + lost + 8

    def rounding_bits(self, theta: mpq) -> int:
        # d ln pdf/dθ ≥ −1/(1 + vθ).
        return integer_bits(theta / (1 + theta * self._variance)) + 8

    def cdf_guard_bits(self, small_bits: int, bits: int) -> int:
        # Where the difference of tails would lose more, `evaluate` uses the density.
        return min(small_bits, bits + self.guard_bits())

    def _solve_for_mode(self, start: Ball) -> Value:
        """The root of E[J]/θ = 1."""
        root = solve(lambda theta: 1 - self._mean_signal_over_theta(theta), start)
        return BallWithTieBreaker(root, self._compare_mode)

    def adjust_for_heavy_tail(self, start: Ball, level: Level) -> Ball:
        # In a far tail θ is about 1/e, and Pr(e < x) is about x^(1/v − 1).
        power = self._variance / (1 - self._variance)
        if not power or level.cl_bits > level.tail_bits + integer_bits(power):
            return start
        return start * exp(-log(Ball.of(level.tail(start.prec), start.prec)).mid * power).mid

    def _mean_signal_over_theta(self, theta: Ball) -> Ball:
        """E[J | θ, n]/θ, enclosed over the whole ball."""
        ratio = self._evaluate_at_centre(theta).mean_signal_over_theta
        if not (theta.rad and self.n):
            return ratio
        # Write r = E[J]/θ, so that d ln r/d ln θ = Var J/(E[J]·(1 + vθ)) − 1.
        if not self._log_concave:
            # Var J ≤ n·E[J].
            change = theta.error * self.n / theta
        elif self._variance:
            # J is log-concave relative to a negative binomial, so Var J ≤ E[J]·(1 + v·E[J]) (Whitt,
            # J. Appl. Prob. 22, 619 (1985)). Then |d ln r/d ln θ| ≤ 1 + r, and r does not double.
            change = theta.error * (1 + 2 * ratio) / theta
        else:
            # 0 ≤ d(n/r)/dθ ≤ 1, by Cauchy-Schwarz.
            change = theta.error * ratio / self.n
        if change.magnitude > -1 and not change.is_zero:
            raise Undecided
        # Both e^y − 1 and y/(1 − y) are at most 2y for the y < 1/2 just checked.
        return ratio + ratio * change.scaled(1)

    def dlogpdf(self, theta: Ball) -> Ball:
        numerator = self._mean_signal_over_theta(theta) - 1
        return numerator / (1 + theta * self._variance) if self._variance else numerator

    def pdf(self, theta: Ball) -> Ball:
        return self.evaluate(theta).pdf

    def evaluate(self, theta: Ball) -> Point:
        pdf, cdf, sf, _ = self._evaluate_at_centre(theta)
        if theta.magnitude < -cdf.accuracy and not theta.is_zero:
            cdf = max(cdf, self._cdf_near_zero(theta.mid, pdf), key=lambda ball: ball.accuracy)
        if not theta.rad:
            return Point(pdf, cdf, sf)
        pdf *= exp(self.dlogpdf(theta) * theta.error)
        return Point(pdf, cdf + pdf * theta.error, sf + pdf * theta.error)

    def _cdf_near_zero(self, theta: Ball, pdf: Ball) -> Ball:
        """As d ln pdf/dθ ≥ −1, the density on [0, θ] lies between pdf(0)·e^−θ and pdf(θ)·e^θ."""
        at_zero = self._evaluate_at_centre(Ball.of(0, theta.prec)).pdf
        return theta * (at_zero * exp(-theta)).hull(pdf * exp(theta))

    def _exact_terms(self, theta: mpq, first: mpq) -> list[mpq]:
        """Pr(J = n − k)/Pr(J = 0) for each k, if the efficiency had the mean `first`."""
        signal_count = NegativeBinomial(first * theta, self._variance * theta)
        return signal_count.exact_relative_pmf(self.n)[::-1]

    def _compare_mode(self, theta: mpq) -> int | None:
        """The sign of mode − θ, which is that of E[J] − θ, in exact arithmetic."""
        if (weights := self._exact_background_pmf()) is None:
            return None
        pairs = zip(weights, self._exact_terms(theta, mpq(1)), strict=True)
        return exact_sign(sum(w * p * (self.n - k - theta) for k, (w, p) in enumerate(pairs)))

    def exact_pdf_and_sf(self, theta: mpq) -> tuple[mpq, mpq] | None:
        signal = NegativeBinomial(1 - self._variance, self._variance)
        pmf_0 = exact_pmf_at_zero(signal, theta) if theta else mpq(1)
        if pmf_0 is None or (weights := self._exact_background_pmf()) is None:
            return None
        cumulative = list(accumulate(weights))
        pdf, sf = (
            sum(map(mpq.__mul__, terms, self._exact_terms(theta, first))) * pmf_0 / cumulative[-1]
            for terms, first in ((weights, mpq(1)), (cumulative, signal.mean))
        )
        return pdf * signal.mean / (1 + theta * self._variance), sf

    def quantile_with_tie_breaker(self, level: Level, theta: Ball) -> Value:
        def compare(candidate: mpq) -> int | None:
            exact, tail = self.exact_pdf_and_sf(candidate), level.tail(64)
            return None if exact is None or isinstance(tail, Ball) else exact_sign(exact[1] - tail)

        return BallWithTieBreaker(theta, compare) if self._variance else theta
