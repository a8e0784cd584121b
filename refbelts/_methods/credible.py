"""Credible intervals: the paper's (Secs. 4, 5 and 7), and the one with equal tails."""

from functools import partial

from gmpy2 import mpq

from refbelts._data.base import Data
from refbelts._data.measurement import Measurement
from refbelts._inputs.level import Level
from refbelts._methods.gaussian_belts import EqualTailedBelt, ShortestBelt, UpperLimitBelt
from refbelts._methods.procedure import Ends, Method
from refbelts._numerics.ball import maximum
from refbelts._posteriors.quantile import quantile
from refbelts._posteriors.shortest import shortest


def highest_density(data: Data, level: Level, bits: int) -> Ends:
    """The shortest interval of posterior probability cl."""
    return shortest(data.posterior, level, bits)


def upper(data: Data, level: Level, bits: int) -> Ends:
    """[0, the cl quantile]. For a count with a known efficiency this is the CLs limit."""
    return mpq(0), quantile(data.posterior, level, bits)


def equal_tailed(data: Data, level: Level, bits: int) -> Ends:
    """The ε/2 and 1 − ε/2 quantiles."""
    half = level.scaled(mpq(1, 2))
    return quantile(data.posterior, half.complement(), bits), quantile(data.posterior, half, bits)


def conservative(data: Data, level: Level, bits: int, upper_level: Level) -> Ends:
    """Sec. 5.2: the shortest interval, its upper end raised to the 1 − ε′ quantile."""
    lower, end = shortest(data.posterior, level, bits)
    return lower, maximum(end, quantile(data.posterior, upper_level, bits))


def conservative_gaussian(data: Measurement, level: Level, bits: int, upper_level: Level) -> Ends:
    """Sec. 5.1: the shortest interval, its upper end raised to x + Φ⁻¹(1 − ε′)."""
    lower, end = shortest(data.posterior, level, bits)
    floor = data.x + upper_level.z_one_sided(bits + data.posterior.guard_bits())
    # The appendix shows that the floor wins here; at large x the margin is too small to compute.
    if (
        data.x >= 0
        and upper_level.sigmas == level.sigmas
        and 2 * upper_level.factor <= level.factor
    ):
        return lower, floor
    return lower, maximum(end, floor)


_credible = partial(
    Method, credible=True, errors=("background_error", "efficiency_error"), upper_end_rises=True
)
SHORTEST = _credible(
    "shortest",
    highest_density,
    "shortest credible region under a flat prior",
    belt=ShortestBelt,
    highest_density=True,
)
UPPER = _credible(
    "upper",
    upper,
    "posterior quantile under a flat prior",
    belt=UpperLimitBelt,
    upper_limit_only=True,
)
CONSERVATIVE = _credible(
    "conservative",
    conservative,
    "shortest credible region with its upper end raised",
    highest_density=True,
    upper_tail_fraction=mpq(4, 5),
)
CONSERVATIVE_GAUSSIAN = CONSERVATIVE._replace(
    ends=conservative_gaussian, belt=ShortestBelt, upper_tail_fraction=mpq(1, 2)
)
EQUAL_TAILED = _credible(
    "equal-tailed",
    equal_tailed,
    "credible region with equal tails under a flat prior",
    belt=EqualTailedBelt,
    equal_tails=True,
    monotonic=True,
)
#: The methods that need nothing but a posterior.
ANY_POSTERIOR = (SHORTEST, UPPER, CONSERVATIVE, EQUAL_TAILED)
