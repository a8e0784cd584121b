"""The normal distribution, and levels, which may be given in its sigmas."""

from dataclasses import dataclass, replace

from flint import arb, fmpq

from refbelts._certify.balls import HALF, ZERO, Comparator, Real, is_zero, sign


def normal_tail(z: Real) -> arb:
    """1 − Φ(z)."""
    if not z > 10**6:
        return (arb(z) / arb(2).sqrt()).erfc() / 2
    # Far out, Arb's erfc gives only a bound. Tricomi's U gives its digits.
    square = arb(z * z / 2)
    return (-square).exp() * square.hypgeom_u(HALF, HALF) / (2 * arb.pi().sqrt())


def normal_middle(z: Real) -> arb:
    """Φ(z) − ½."""
    return (arb(z) / arb(2).sqrt()).erf() / 2


@dataclass(frozen=True)
class Level:
    """A level whose tail ε is `factor`, or `factor` times the two-sided tail at `sigmas`."""

    factor: fmpq
    sigmas: fmpq | None = None

    def tail(self) -> Real:
        """ε."""
        return self.factor if self.sigmas is None else 2 * normal_tail(self.sigmas) * self.factor

    def cl(self) -> Real:
        """1 − ε."""
        if self.sigmas is not None and self.factor == 1:
            return 2 * normal_middle(self.sigmas)
        return 1 - self.tail()

    def times(self, share: fmpq) -> "Level":
        """The level whose tail is share·ε."""
        return replace(self, factor=self.factor * share)

    def normal_excess(self, below: Real | None, above: Real) -> Real:
        """Φ(above) − Φ(−below) − cl, where None is infinite; exactly 0 where it is known to be."""
        if self.sigmas is not None and is_zero(above - self.sigmas):
            if below is None and self.factor == HALF:
                return ZERO
            if below is not None and self.factor == 1 and is_zero(below - self.sigmas):
                return ZERO
        # At cl = ½ the constants cancel exactly, and what is left may be far below any precision.
        if -1 < above < 1:
            one_sided = (self.tail() - HALF) + normal_middle(above)
        else:
            one_sided = self.tail() - normal_tail(above)
        return one_sided if below is None else one_sided - normal_tail(below)


def normal_quantile(level: Level, centre: fmpq = ZERO) -> Comparator:
    """centre + Φ⁻¹(cl)."""
    return lambda t: -sign(level.normal_excess(None, t - centre))
