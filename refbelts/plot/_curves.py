"""The points that the plots join. A NaN breaks a line."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise, product

from gmpy2 import mpq

from refbelts._base import limits, progress
from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._data.base import Data
from refbelts._inputs.exact import shown
from refbelts._methods.belt_limits import check_belt_limit
from refbelts._methods.counts import likely_counts
from refbelts._methods.procedure import Procedure
from refbelts._models.onoff import read_onoff
from refbelts._numerics.precision import decide
from refbelts.coverage import _gaussian as gaussian
from refbelts.coverage._poisson import Belt

Points = list[tuple[float, float]]

GAP = (math.nan, math.nan)
_DIGITS = 6


def linspace(start: mpq, stop: mpq, steps: int) -> list[mpq]:
    """Evenly spaced points, both ends included."""
    return [start + (stop - start) * k / steps for k in range(steps + 1)]


def refined(
    function: Callable[[mpq], float], xs: Iterable[mpq], resolution: float
) -> dict[mpq, float]:
    """A function's values in order of x, at `xs` and at more points wherever it is steep.

    A step is halved, up to 12 times, while the function changes across it by more than the
    fraction `resolution` of its range.
    """
    values: dict[mpq, float] = {}
    new = sorted(set(xs))
    for _ in range(13):
        for done, x in enumerate(new):
            progress.report("Points", done, len(new))
            with progress.listening(None):
                values[x] = function(x)
        most = resolution * (max(values.values()) - min(values.values()))
        steps = pairwise(sorted(values))
        new = [(a + b) / 2 for a, b in steps if abs(values[a] - values[b]) > most]
    return dict(sorted(values.items()))


def ends(procedure: Procedure, observations: Sequence[Data]) -> Points:
    """The lower and upper end for each observation."""

    def one(index: int) -> tuple[float, float]:
        progress.report(procedure.method.name, index, len(observations))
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


def onoff_coverage(procedure: Procedure, background: mpq, scale: mpq, max_theta: mpq) -> Points:
    """The sum of Pr(n_on)·Pr(n_off) over the pairs of counts whose interval holds θ."""
    numpy = require("numpy", "plot")
    on_counts, off_counts = _likely_pairs(procedure, background, scale, max_theta)
    experiments = {m: read_onoff(0, m, scale) for m in off_counts}
    pairs = product(on_counts, off_counts)
    intervals = ends(procedure, [experiments[m].with_counts(n) for n, m in pairs])
    lower, upper = numpy.reshape(intervals, (len(on_counts), len(off_counts), 2)).transpose(2, 0, 1)
    off_weights = numpy.array(_poisson_pmf(off_counts, float(background / scale)))

    def coverage(theta: float) -> float:
        on_weights = numpy.array(_poisson_pmf(on_counts, float(background) + theta))
        return float(on_weights @ ((lower <= theta) & (theta <= upper)) @ off_weights)

    return [(theta, coverage(theta)) for theta in map(float, linspace(mpq(0), max_theta, 1200))]


def _likely_pairs(
    procedure: Procedure, background: mpq, scale: mpq, max_theta: mpq
) -> tuple[range, range]:
    """The on and the off counts, less four tails that each hold under about (1 − cl)/4000."""
    bits = procedure.level.tail_bits + 12
    off_mean = background / scale
    # A Poisson count has more likely values than the square root of its mean.
    if off_mean < limits.ONOFF_CURVE_INTERVALS**2:
        first = likely_counts(background, bits)[0].start
        on_counts = range(first, likely_counts(background + max_theta, bits)[0].stop)
        off_counts = likely_counts(off_mean, bits)[0]
        if len(on_counts) * len(off_counts) <= limits.ONOFF_CURVE_INTERVALS:
            return on_counts, off_counts
    raise InputError(
        f"the coverage at background = {shown(background)} and scale = {shown(scale)}, up to "
        f"max_theta = {shown(max_theta)}, needs more than {limits.ONOFF_CURVE_INTERVALS} "
        "intervals; lower the background, max_theta or the level, or raise the scale"
    )


def _poisson_pmf(counts: range, mean: float) -> list[float]:
    if not mean:
        return [float(n == 0) for n in counts]
    return [math.exp(n * math.log(mean) - mean - math.lgamma(n + 1)) for n in counts]


def gaussian_coverage(procedure: Procedure, max_theta: mpq) -> Points:
    """The coverage in units of sigma, at points that crowd towards 0 and include the kink."""
    thetas = [max_theta * t * t for t in linspace(mpq(0), mpq(1), 70)]
    if gaussian.has_kink(procedure.method):
        corner = mpq(decide(lambda bits: float(gaussian.kink(procedure, bits + 64)), _DIGITS))
        thetas = sorted([*thetas, min(corner, max_theta)])

    def one(index: int) -> tuple[float, float]:
        progress.report(procedure.method.name, index, len(thetas))
        theta = thetas[index]
        value = decide(lambda bits: gaussian.coverage_at(procedure, theta, bits), _DIGITS)
        return float(theta), float(value)

    return [one(index) for index in range(len(thetas))]
