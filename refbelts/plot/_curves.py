"""The points that the plots join. A NaN breaks a line."""

import math
from collections.abc import Sequence

from gmpy2 import mpq

from refbelts._base import progress
from refbelts._methods.belt_limits import check_belt_limit
from refbelts._methods.procedure import Procedure
from refbelts._numerics.precision import decide
from refbelts._posteriors.base import Posterior
from refbelts.coverage import _gaussian as gaussian
from refbelts.coverage._poisson import Belt

Points = list[tuple[float, float]]

GAP = (math.nan, math.nan)
_DIGITS = 6


def linspace(start: mpq, stop: mpq, steps: int) -> list[mpq]:
    """Evenly spaced points, both ends included."""
    return [start + (stop - start) * k / steps for k in range(steps + 1)]


def ends(procedure: Procedure, observations: Sequence[Posterior]) -> Points:
    """The lower and upper end for each observation."""

    def one(index: int) -> tuple[float, float]:
        progress.report(procedure.method, index, len(observations))
        lower, upper = decide(lambda bits: procedure.ends(observations[index], bits), _DIGITS)
        return float(lower), float(upper)

    return [one(index) for index in range(len(observations))]


def both_edges(xs: Sequence[float], pairs: Points) -> tuple[list[float], list[float]]:
    """The x and y of one line that runs along the lower ends, breaks, and runs along the upper."""
    lower, upper = zip(*pairs, strict=True)
    return [*xs, math.nan, *xs], [*lower, math.nan, *upper]


def poisson_coverage(procedure: Procedure, background: mpq, max_theta: mpq) -> list[Points]:
    """The smooth pieces of the coverage, whose ends are the exact jumps."""
    check_belt_limit(procedure, background, max_theta, "background + max_theta")
    return decide(
        lambda bits: list(Belt(procedure, background, max_theta, bits).curve(300)), _DIGITS
    )


def gaussian_coverage(procedure: Procedure, max_theta: mpq) -> Points:
    """The coverage in units of sigma, at points that crowd towards 0 and include the kink."""
    thetas = [max_theta * t * t for t in linspace(mpq(0), mpq(1), 70)]
    if gaussian.has_kink(procedure.rule):
        corner = mpq(decide(lambda bits: float(gaussian.kink(procedure, bits + 64)), _DIGITS))
        thetas = sorted([*thetas, min(corner, max_theta)])

    def one(index: int) -> tuple[float, float]:
        progress.report(procedure.method, index, len(thetas))
        theta = thetas[index]
        value = decide(lambda bits: gaussian.coverage_at(procedure, theta, bits), _DIGITS)
        return float(theta), float(value)

    return [one(index) for index in range(len(thetas))]
