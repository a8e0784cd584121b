"""Credible intervals: the paper's (Secs. 4, 5 and 7), and the one with equal tails."""

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._methods.procedure import Method
from refbelts._numerics.ball import Value, maximum
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.gaussian import Gaussian
from refbelts._posteriors.quantile import quantile
from refbelts._posteriors.shortest import shortest


def upper(posterior: Posterior, level: Level, bits: int) -> tuple[Value, Value]:
    """[0, the cl quantile]. For a count with a known efficiency this is the CLs limit."""
    return mpq(0), quantile(posterior, level, bits)


def equal_tailed(posterior: Posterior, level: Level, bits: int) -> tuple[Value, Value]:
    """The ε/2 and 1 − ε/2 quantiles."""
    half = level.scaled(mpq(1, 2))
    return quantile(posterior, half.complement(), bits), quantile(posterior, half, bits)


def conservative(
    posterior: Posterior, level: Level, bits: int, upper_level: Level
) -> tuple[Value, Value]:
    """Sec. 5.2: the shortest interval, its upper end raised to the 1 − ε′ quantile."""
    lower, end = shortest(posterior, level, bits)
    return lower, maximum(end, quantile(posterior, upper_level, bits))


def conservative_gaussian(
    posterior: Gaussian, level: Level, bits: int, upper_level: Level
) -> tuple[Value, Value]:
    """Sec. 5.1: the shortest interval, its upper end raised to x + Φ⁻¹(1 − ε′)."""
    lower, end = shortest(posterior, level, bits)
    floor = posterior.x + upper_level.z_one_sided(bits + posterior.guard_bits())
    # The appendix shows that the floor wins here; at large x the margin is too small to compute.
    if (
        posterior.x >= 0
        and upper_level.sigmas == level.sigmas
        and 2 * upper_level.factor <= level.factor
    ):
        return lower, floor
    return lower, maximum(end, floor)


SHORTEST = Method(
    "shortest",
    shortest,
    "shortest credible region under a flat prior",
    "[lower, upper] is the shortest interval of posterior probability cl: the set of theta >= 0 "
    "whose density is at least some constant.",
    credible=True,
    upper_end_rises=True,
    highest_density=True,
)
UPPER = Method(
    "upper",
    upper,
    "posterior quantile under a flat prior",
    "lower is 0, and upper has posterior probability cl below it.",
    credible=True,
    upper_end_rises=True,
    upper_limit_only=True,
)
_RAISED = f"{SHORTEST.definition} Its upper end is then raised, if need be, to"
CONSERVATIVE = Method(
    "conservative",
    conservative,
    "shortest credible region with its upper end raised",
    f"{_RAISED} the point with posterior probability 0.8 (1 - cl) above it.",
    credible=True,
    upper_end_rises=True,
    highest_density=True,
    base_method=SHORTEST.name,
    upper_tail_fraction=mpq(4, 5),
)
CONSERVATIVE_GAUSSIAN = CONSERVATIVE._replace(
    ends=conservative_gaussian,
    definition=f"{_RAISED} x + z, where Phi(z) = (1 + cl)/2.",
    upper_tail_fraction=mpq(1, 2),
)
EQUAL_TAILED = Method(
    "equal-tailed",
    equal_tailed,
    "credible region with equal tails under a flat prior",
    "lower has posterior probability (1 - cl)/2 below it, and upper has as much above it.",
    credible=True,
    upper_end_rises=True,
    equal_tails=True,
    monotonic=True,
)
#: The methods that need nothing but a posterior.
ANY_POSTERIOR = (SHORTEST, UPPER, CONSERVATIVE, EQUAL_TAILED)
