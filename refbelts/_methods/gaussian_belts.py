"""The acceptance region of each Gaussian method: θ is covered when x_ℓ(θ) ≤ x ≤ x_u(θ) (Sec. 5.1).

Throughout, z = Φ⁻¹(1 − ε/2). Far from θ = 0 an edge differs from θ ± z by only about e^(−θ²/2),
which no precision shows. So where z is rational, a belt also says on which side an edge lies.
"""

from abc import ABC, abstractmethod

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._methods.gaussian_distances import (
    equal_rank,
    likelihood_ratio_distance,
    one_sided_distance,
    two_sided_distance,
)
from refbelts._numerics.ball import Ball, Value, integer_bits, maximum
from refbelts._numerics.normal import normal_guard_bits
from refbelts._numerics.rounding import with_strict_bound

_HALF = mpq(1, 2)


class GaussianBelt(ABC):
    """A method's belt at given levels. A distance or an edge of None is infinite."""

    #: Whether any measurement's interval holds θ = 0.
    accepts_zero = True

    def __init__(self, level: Level, upper_level: Level | None = None) -> None:
        self.level, self.upper_level = level, upper_level

    @abstractmethod
    def below(self, theta: Ball) -> Value | None:
        """θ − x_ℓ."""

    @abstractmethod
    def above(self, theta: Ball) -> Value | None:
        """x_u − θ."""

    def distances(self, theta: Ball) -> tuple[Value | None, Value | None]:
        """Both distances."""
        return self.below(theta), self.above(theta)

    def precision(self, theta: mpq, bits: int) -> int:
        """The working precision. At a small θ, x_ℓ is near ln(ε)/θ, and its differences cancel."""
        level = self.level
        cancelled = 4 * integer_bits(level.tail_bits / theta) if theta else 0
        level_bits = level.cl_bits + level.tail_bits.bit_length()
        return bits + normal_guard_bits(theta) + cancelled + 2 * level_bits + 8

    def edges(self, theta: mpq, prec: int) -> tuple[Value | None, Value | None]:
        """x_ℓ and x_u, with what is known exactly about them."""
        z = self.level.z_two_sided(prec)
        below, above = self.distances(Ball.of(theta, prec))
        lower = None if below is None else self._lower_edge(theta - below, theta, prec)
        return lower, None if above is None else with_strict_bound(theta + above, theta + z, -1)

    def _lower_edge(self, edge: Value, theta: mpq, prec: int) -> Value:
        """From θ = z on, x_ℓ is at or just above θ − z, unless a raised upper end lowers it."""
        z = self.level.z_two_sided(prec)
        if isinstance(z, Ball) or theta < z:
            return edge
        if self.upper_level is not None and not self.upper_level.z_one_sided(prec) < z:
            return theta - self.upper_level.z_one_sided(prec)
        return mpq(0) if theta == z else with_strict_bound(edge, theta - z, 1)


class CentralBelt(GaussianBelt):
    """θ − z ≤ x ≤ θ + z."""

    def below(self, theta: Ball) -> Value:
        return self.level.z_two_sided(theta.prec)

    above = below


class UnifiedBelt(GaussianBelt):
    """The ordering of Feldman and Cousins, which is the central belt from θ = z on."""

    def below(self, theta: Ball) -> Value | None:
        return self.distances(theta)[0]

    def above(self, theta: Ball) -> Value | None:
        return self.distances(theta)[1]

    def distances(self, theta: Ball) -> tuple[Value | None, Value]:
        if theta.is_zero:
            # All x ≤ 0 tie for first place.
            return None, maximum(self.level.z_one_sided(theta.prec), mpq(0))
        z = self.level.z_two_sided(theta.prec)
        if (theta - z).sign > 0:
            return z, z
        above = likelihood_ratio_distance(self.level, theta, conditional=False)
        return equal_rank(theta, above), above

    def edges(self, theta: mpq, prec: int) -> tuple[Value | None, Value | None]:
        if theta == self.level.z_two_sided(prec):
            return mpq(0), 2 * theta
        return super().edges(theta, prec)


class UpperLimitBelt(GaussianBelt):
    """Eq. 5 for every x."""

    def below(self, theta: Ball) -> Value | None:
        return one_sided_distance(self.level, theta)

    def above(self, theta: Ball) -> None:
        return None

    def _lower_edge(self, edge: Value, theta: mpq, prec: int) -> Value:
        if self.level.factor != _HALF:
            return super()._lower_edge(edge, theta, prec)
        # Here Φ⁻¹(cl) is rational. The truncation at θ = 0 raises every quantile.
        return with_strict_bound(edge, theta - self.level.z_one_sided(prec), -1)


class EqualTailedBelt(GaussianBelt):
    """Eq. 5 at the levels 1 − ε/2 and ε/2."""

    accepts_zero = False

    def below(self, theta: Ball) -> Value | None:
        return one_sided_distance(self.level.scaled(_HALF), theta)

    def above(self, theta: Ball) -> Value:
        distance = one_sided_distance(self.level.scaled(_HALF).complement(), theta)
        assert distance is not None, "no x accepts θ = 0"
        return -distance

    def precision(self, theta: mpq, bits: int) -> int:
        return super().precision(theta, bits) + self.level.tail_bits

    def _lower_edge(self, edge: Value, theta: mpq, prec: int) -> Value:
        return with_strict_bound(edge, theta - self.level.z_two_sided(prec), -1)


class ShortestBelt(GaussianBelt):
    """Eqs. 4 and 5, with the upper end raised to x + Φ⁻¹(1 − ε′) if there is a second level."""

    def below(self, theta: Ball) -> Value | None:
        below: Value | None = one_sided_distance(self.level, theta)
        if below is None:
            return None
        # d(x) is the larger of Eqs. 4 and 5, and Eq. 4's is below z.
        if (Ball.of(below, theta.prec) - self.level.z_two_sided(theta.prec)).sign <= 0:
            below = maximum(below, two_sided_distance(self.level, theta, -1))
        if self.upper_level is not None:
            below = maximum(below, self.upper_level.z_one_sided(theta.prec))
        return below

    def above(self, theta: Ball) -> Value:
        return two_sided_distance(self.level, theta, 1)


class ConditionalBelt(ShortestBelt):
    """The 1999 procedure, whose upper end is that of the shortest interval."""

    def above(self, theta: Ball) -> Value:
        if theta.is_zero:
            return mpq(0)
        return likelihood_ratio_distance(self.level, theta, conditional=True)

    def precision(self, theta: mpq, bits: int) -> int:
        return super().precision(theta, bits) + self.level.tail_bits
