"""The paper's one-sided and conservative intervals (Secs. 5 and 7)."""

from gmpy2 import mpq

from refbelts._numerics.ball import Value, larger
from refbelts._numerics.level import Level
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.gaussian import Gaussian
from refbelts._posteriors.quantile import quantile
from refbelts._posteriors.shortest import shortest


def upper(posterior: Posterior, level: Level, bits: int) -> tuple[Value, Value]:
    """[0, the cl quantile]. For counts this is the CLs limit."""
    return mpq(0), quantile(posterior, level, bits)


def default_raised(model: str, level: Level) -> Level:
    """The paper's level 1 − ε′ for the raised upper end."""
    return level.scaled(mpq(1, 2) if model == "gaussian" else mpq(4, 5))


def conservative(
    posterior: Posterior, level: Level, bits: int, raised: Level
) -> tuple[Value, Value]:
    """Sec. 5.2: the shortest interval, its upper end raised to the 1 − ε′ quantile."""
    lower, end = shortest(posterior, level, bits)
    return lower, larger(end, quantile(posterior, raised, bits))


def conservative_gaussian(
    posterior: Gaussian, level: Level, bits: int, raised: Level
) -> tuple[Value, Value]:
    """Sec. 5.1: the shortest interval, its upper end raised to x + Φ⁻¹(1 − ε′)."""
    lower, end = shortest(posterior, level, bits)
    floor = posterior.x + raised.deviate(bits + posterior.guard())
    # The appendix shows that the floor wins here; at large x the margin is too small to compute.
    if posterior.x >= 0 and raised.sigmas == level.sigmas and 2 * raised.factor <= level.factor:
        return lower, floor
    return lower, larger(end, floor)
