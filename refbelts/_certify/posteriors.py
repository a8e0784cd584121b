"""The posteriors of θ ≥ 0 under a flat prior."""

from abc import ABC, abstractmethod
from itertools import accumulate
from math import factorial
from typing import Any

from flint import arb, fmpq

from refbelts._certify.balls import (
    HALF,
    ZERO,
    Real,
    Undecided,
    cache_by_precision,
    enclose_root,
    is_zero,
    sign,
)
from refbelts._certify.gamma import log_poisson, poisson_tails
from refbelts._certify.normal import Level, normal_tail


class Posterior(ABC):
    """Every method takes θ ≥ 0."""

    #: That of the efficiency's prior. From 1/3 on, the posterior has no standard deviation.
    efficiency_variance = ZERO
    #: The last two points of equal density, lower first. A claim's next pair lies close to them.
    _last_pair: tuple[arb, arb] | None = None

    @abstractmethod
    def pdf(self, theta: Real) -> arb:
        """The density; an exact zero where it vanishes."""

    @abstractmethod
    def cdf(self, theta: Real) -> arb:
        """The mass below θ; an exact zero at 0."""

    @abstractmethod
    def sf(self, theta: Real) -> arb:
        """The mass above θ."""

    @abstractmethod
    def slope_sign(self, theta: Real) -> int:
        """The sign of the slope of the log-density."""

    @abstractmethod
    def moment(self, power: int, exact: bool = False) -> Real:
        """The mean of θ or of θ²; with `exact`, as a rational if that can be done."""

    def require_unimodal(self) -> None:  # noqa: B027
        """Raise `NoProof` unless the density has one peak, as that of most models always has."""

    def exact(self, theta: Real) -> tuple[fmpq, fmpq] | None:
        """The density and the mass above θ, if they are rationals, for a halfway case."""
        return None

    def equal_density_point(self, theta: Real, slope: int) -> Real:
        """The other end of {density ≥ density at θ}, where the slope at θ has the sign `slope`.

        θ must not be the mode, and its density must be positive.
        """
        if slope < 0 and self.slope_sign(ZERO) <= 0:
            return ZERO
        height = self.pdf(theta)

        def minus_chord_slope(other: arb) -> arb:
            # The chord of the log-density from θ is level at the point that is sought.
            return (height / self.pdf(other)).log() / (other - theta)

        if slope < 0:
            if sign(self.pdf(ZERO) - height) >= 0:
                return ZERO
            lower = enclose_root(minus_chord_slope, ZERO, theta, self._guesses(theta, 1))
            self._last_pair = lower.mid(), arb(theta).mid()
            return lower
        far = (2 * arb(theta) + 1).mid()
        for step in range(256):
            if minus_chord_slope(far) > 0:
                upper = enclose_root(minus_chord_slope, theta, far, self._guesses(theta, 0))
                self._last_pair = arb(theta).mid(), upper.mid()
                return upper
            far *= arb(2) ** (1 << max(step - 4, 0))
        raise Undecided

    def _guesses(self, theta: Real, end: int) -> list[arb]:
        """Two points around the one with θ's density, if θ is near that end of the last pair."""
        if self._last_pair is None:
            return []
        distance, other = abs(theta - self._last_pair[end]), self._last_pair[1 - end]
        return [(other + k * distance).mid() for k in (-8, 8)]

    def excess(self, low: Real, high: Real, level: Level) -> Real:
        """A number with the sign of (the mass between low and high) − cl."""
        cl = level.cl()
        if not cl < HALF:
            return self._exact_if_undecided(
                level.tail() - self.cdf(low) - self.sf(high), low, high, cl
            )
        # At a tiny level, width times density decides without a difference of two tails.
        rough = (high - low) * self.pdf(arb(low).union(high)) - cl
        if rough > 0 or rough < 0:
            return rough
        return self._exact_if_undecided(self.cdf(high) - self.cdf(low) - cl, low, high, cl)

    def excess_above(self, low: Real, level: Level) -> Real:
        """A number with the sign of (the mass above low) − cl."""
        return -self._exact_if_undecided(self.cdf(low) - level.tail(), ZERO, low, level.tail())

    def _exact_if_undecided(self, excess: arb, low: Real, high: Real, mass: Real) -> Real:
        """`excess`, or if its sign is not known then its exact value where there is one."""
        exact = self.exact(high) if is_zero(low) and excess.contains(0) else None
        return 1 - exact[1] - mass if exact else excess


class Poisson(Posterior):
    """p_(b+θ)(n) / P_b(n), Eq. 9."""

    def __init__(self, n: int, background: fmpq) -> None:
        self.n, self.background = n, background
        self._at_zero = cache_by_precision(lambda: poisson_tails(n, background))

    def pdf(self, theta: Real) -> arb:
        mean = self.background + theta
        if self.n == 0:
            return (-arb(theta)).exp()
        return arb(0) if is_zero(mean) else log_poisson(self.n, mean).exp() / self._at_zero()[0]

    def cdf(self, theta: Real) -> arb:
        if is_zero(theta):
            return arb(0)
        total, cut_off = self._at_zero()
        at_most, more = poisson_tails(self.n, self.background + theta)
        return (more - cut_off if self.background < self.n else total - at_most) / total

    def sf(self, theta: Real) -> arb:
        return poisson_tails(self.n, self.background + theta)[0] / self._at_zero()[0]

    def slope_sign(self, theta: Real) -> int:
        return sign(self.n - self.background - theta) if self.n else -1

    def moment(self, power: int, exact: bool = False) -> Real:
        """The mean of (b + θ)^k is (n + 1)···(n + k)·P_b(n + k)/P_b(n)."""
        n, b = self.n, self.background
        sums: list[Any] = [fmpq(1)] * 3
        if b and exact and n <= 1000:
            sums = list(accumulate(b**k / factorial(k) for k in range(n + 3)))[n:]
        elif b:
            sums = [poisson_tails(n + k, b)[0] for k in range(3)]
        first, second = (n + 1) * sums[1] / sums[0], (n + 1) * (n + 2) * sums[2] / sums[0]
        moment: Real = first - b if power == 1 else second - 2 * b * first + b * b
        return moment


class Rescaled(Posterior):
    """The posterior of μ = θ/scale, given that of θ."""

    def __init__(self, posterior: Posterior, scale: fmpq) -> None:
        self.posterior, self.scale = posterior, scale
        self.efficiency_variance = posterior.efficiency_variance

    def pdf(self, theta: Real) -> arb:
        return self.posterior.pdf(theta * self.scale) * self.scale

    def cdf(self, theta: Real) -> arb:
        return self.posterior.cdf(theta * self.scale)

    def sf(self, theta: Real) -> arb:
        return self.posterior.sf(theta * self.scale)

    def slope_sign(self, theta: Real) -> int:
        return self.posterior.slope_sign(theta * self.scale)

    def moment(self, power: int, exact: bool = False) -> Real:
        return self.posterior.moment(power, exact) / self.scale**power

    def require_unimodal(self) -> None:
        self.posterior.require_unimodal()

    def exact(self, theta: Real) -> tuple[fmpq, fmpq] | None:
        exact = self.posterior.exact(theta * self.scale)
        return (exact[0] * self.scale, exact[1]) if exact else None


class Gaussian(Posterior):
    """φ(x − θ) / Φ(x), Eq. 2."""

    def __init__(self, x: fmpq) -> None:
        self.x = x

    def pdf(self, theta: Real) -> arb:
        z = theta - self.x
        return arb(-z * z / 2).exp() / (2 * arb.pi()).sqrt() / normal_tail(-self.x)

    def cdf(self, theta: Real) -> arb:
        if is_zero(theta):
            return arb(0)
        if self.x > 0:
            return (normal_tail(self.x - theta) - normal_tail(self.x)) / normal_tail(-self.x)
        return 1 - self.sf(theta)

    def sf(self, theta: Real) -> arb:
        return normal_tail(theta - self.x) / normal_tail(-self.x)

    def slope_sign(self, theta: Real) -> int:
        return sign(self.x - theta)

    def equal_density_point(self, theta: Real, slope: int) -> Real:
        mirror = 2 * self.x - theta
        return mirror if sign(mirror) > 0 else ZERO

    def excess(self, low: Real, high: Real, level: Level) -> Real:
        # The mass cut off at θ = 0 stands apart, since it alone breaks a tie such as x + 3 at 3σ.
        x = self.x
        if x < 0:
            return super().excess(low, high, level)
        if not is_zero(low):
            return level.normal_excess(x - low, high - x) + level.cl() * normal_tail(x)
        if x == 0:
            return level.normal_excess(high, high)
        return level.normal_excess(None, high - x) - level.tail() * normal_tail(x)

    def excess_above(self, low: Real, level: Level) -> Real:
        if self.x <= 0:
            return super().excess_above(low, level)
        return level.normal_excess(None, self.x - low) + level.cl() * normal_tail(self.x)

    def moment(self, power: int, exact: bool = False) -> Real:
        mean = self.x + self.pdf(ZERO)
        return mean if power == 1 else 1 + self.x * mean
