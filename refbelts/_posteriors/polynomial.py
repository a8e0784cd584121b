"""What the posteriors of events and of bins share: each is e^(−θ) times a polynomial."""

from abc import abstractmethod

from gmpy2 import fac, mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Value, exact_sign
from refbelts._numerics.gamma import Point
from refbelts._numerics.roots import solve
from refbelts._numerics.rounding import BallWithTieBreaker, sqrt_with_tie_breaker
from refbelts._posteriors.base import Moment, Posterior
from refbelts._posteriors.event_expansion import Expansion
from refbelts._posteriors.event_mixture import Mixture, mixture_moments
from refbelts._posteriors.seed import Seed
from refbelts._posteriors.sum_seed import SumSeed, rough_weights

#: Up to this degree the polynomial is formed exactly, to settle a tie.
_EXACT_DEGREE = 200
#: Up to this degree, or half the bits, the mixture is faster than the expansion.
FEW_EVENTS = 40


class PolynomialPosterior(Posterior):
    """q(θ) ∝ e^(−θ) P(θ), where no coefficient of P is negative."""

    def __init__(self, degree: int) -> None:
        self.degree = degree
        self._latest: tuple[int, Mixture | Expansion | None] = 0, None

    @abstractmethod
    def _new_evaluator(self, prec: int) -> Mixture | Expansion:
        """Set up the density for work at a precision."""

    @abstractmethod
    def _exact_coefficients(self) -> list[mpq]:
        """The coefficients of P, from the constant term up."""

    def _evaluator(self, prec: int) -> Mixture | Expansion:
        ready, evaluator = self._latest
        if evaluator is None or not prec <= ready <= 2 * prec:
            # The spare bits let the next quantile or point use the same set-up.
            self._latest = _, evaluator = prec + 8, self._new_evaluator(prec + 8)
        return evaluator

    def mixture(self) -> Mixture:
        """The latest evaluator, or one that also serves 20 digits. It must be a mixture."""
        mixture = self._latest[1] or self._evaluator(88 + self.guard_bits())
        assert isinstance(mixture, Mixture)
        return mixture

    def seed(self, level: Level) -> Seed | None:
        if self.degree > FEW_EVENTS or not SumSeed.serves(self.degree, level):
            return None
        return SumSeed(level, rough_weights(self.mixture().weights), 0)

    def pdf(self, theta: Ball) -> Ball:
        return self._evaluator(theta.prec).pdf(theta)

    def dlogpdf(self, theta: Ball) -> Ball:
        return self._evaluator(theta.prec).dlogpdf(theta)

    def evaluate(self, theta: Ball) -> Point:
        return self._evaluator(theta.prec).evaluate(theta)

    def mode(self, prec: int) -> Value:
        """The root of Eq. 18. It can be rational, as it is when all the ratios are equal."""
        if self.peaks_at_zero:
            return mpq(0)
        centre, width = self.location_and_scale(prec)
        root = solve(lambda theta: -self.dlogpdf(theta), centre + width.scaled(-20))
        return BallWithTieBreaker(root, self._sign_of_slope)

    def _sign_of_slope(self, theta: mpq) -> int | None:
        if self.degree > _EXACT_DEGREE:
            return None
        terms = enumerate(self._exact_coefficients())
        return exact_sign(sum(a * theta**m * (m - theta) for m, a in terms))

    def moments(self, prec: int) -> tuple[Ball, Ball]:
        """The mean and the variance."""
        return self._evaluator(prec + self.guard_bits() + 16).moments()

    def moment(self, which: Moment, prec: int) -> Value:
        index = ("mean", "std").index(which)

        def side(candidate: mpq) -> int | None:
            weights = self.exact_weights()
            return exact_sign(mixture_moments(weights)[index] - candidate) if weights else None

        value = BallWithTieBreaker(self.moments(prec)[index], side)
        return value if which == "mean" else sqrt_with_tie_breaker(value)

    def exact_weights(self) -> list[mpq] | None:
        """The weight m!·a_m of m signal events, unless the degree is high."""
        if self.degree > _EXACT_DEGREE:
            return None
        return [a * fac(m) for m, a in enumerate(self._exact_coefficients())]

    def exact_pdf_and_sf(self, theta: mpq) -> tuple[mpq, mpq] | None:
        weights = None if theta else self.exact_weights()
        return (weights[0] / sum(weights), mpq(1)) if weights else None
