"""The classical equal-tail interval (Sec. 2). It is not clipped, so its ends can be negative."""

from gmpy2 import mpq

from refbelts._data.counts import Counts
from refbelts._data.measurement import Measurement
from refbelts._inputs.level import Level
from refbelts._methods.gaussian_belts import CentralBelt
from refbelts._methods.procedure import Method
from refbelts._numerics.ball import Value, integer_bits
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.quantile import quantile


def central(data: Counts, level: Level, bits: int) -> tuple[Value, Value]:
    """The means at which n or more, and n or fewer, have probability ε/2; each minus b."""
    n, b, half = data.n, data.background, level.scaled(mpq(1, 2))
    # Subtracting a b near n cancels half the bits of n.
    bits += integer_bits(n) // 2 + 4
    lower = quantile(Poisson(n - 1, mpq(0)), half.complement(), bits) if n else mpq(0)
    return lower - b, quantile(Poisson(n, mpq(0)), half, bits) - b


def central_gaussian(data: Measurement, level: Level, bits: int) -> tuple[Value, Value]:
    """x ∓ Φ⁻¹(1 − ε/2)."""
    z = level.z_two_sided(bits + 8)
    return data.x - z, data.x + z


CENTRAL = Method(
    "central",
    central,
    "classical construction with equal tails",
    upper_end_rises=True,
    equal_tails=True,
)
CENTRAL_GAUSSIAN = CENTRAL._replace(ends=central_gaussian, belt=CentralBelt)
