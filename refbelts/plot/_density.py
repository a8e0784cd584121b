"""A posterior with its intervals."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import truediv
from typing import TYPE_CHECKING, Any, NamedTuple

import mpmath
from gmpy2 import mpq

from refbelts._inputs.exact import Number, input_error, read_real
from refbelts._inputs.level import DEFAULT_CL
from refbelts._inputs.units import EVENTS, Unit
from refbelts._methods.procedure import Procedure
from refbelts._models import MODELS
from refbelts._numerics.ball import integer_bits
from refbelts._numerics.precision import decide
from refbelts._results.distribution import Distribution
from refbelts.plot._curves import linspace
from refbelts.plot._labels import decimal, input_label
from refbelts.plot._style import (
    DIGITS,
    MAX_OVERLAID,
    axes,
    check_scale,
    finish,
    read_procedures,
    styled,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Matplotlib overflows not far past this.
_MAX_THETA = 10**250
#: The names in the code that a title spells otherwise.
_WORDS = {
    "onoff": "on/off",
    "sigma": "σ",
    "background_error": "error of b",
    "efficiency_error": "efficiency error",
}


class _View(NamedTuple):
    """The values of θ at which the density is drawn, in order, and how the axis shows them."""

    thetas: list[mpq]
    origin: mpq = mpq(0)
    logarithmic: bool = False


def posterior(
    distribution: Distribution,
    *,
    methods: str | Sequence[str] = "shortest",
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a posterior density, with the first method's interval shaded and a bar for each method.

    A tail that spans many decades is drawn on a logarithmic axis, as probability per decade.

    Parameters
    ----------
    distribution : posterior
        One posterior of any model, such as ``PoissonPosterior(7, 3)``.
    methods : str or sequence of str, default "shortest"
        The methods to draw, or "all".
    cl, alpha, upper_cl : optional
        As in `refbelts.poisson_interval`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from refbelts import PoissonPosterior
    >>> posterior(PoissonPosterior(7, 3), ax=Figure().subplots()).get_ylabel()
    'posterior density'
    """
    model = next((m.name for m in MODELS.values() if isinstance(distribution, m.posterior)), None)
    if model is None:
        raise input_error(
            "distribution", distribution, "is not a posterior; give a PoissonPosterior"
        )
    if distribution._members is not None:
        raise input_error("distribution", distribution, "holds many posteriors; give one at a time")
    procedures = read_procedures(model, methods, cl, alpha, upper_cl, distribution._observed.inputs)
    check_scale("sigma", distribution._scale)
    # A narrow peak far from 0 needs more digits to be placed.
    widths = decide(lambda bits: truediv(*distribution._posterior.location_and_scale(bits)), 20)
    digits = DIGITS + integer_bits(widths) // 3
    intervals = [_ends(distribution, procedure, digits) for procedure in procedures]
    thetas, origin, logarithmic = _view(distribution, intervals, digits)

    shade = [max(end, thetas[0]) for end in intervals[0]]
    thetas = sorted({*thetas, *shade})
    xs = [float(theta - origin) for theta in thetas]
    densities = distribution.pdf(thetas, digits=DIGITS)
    ys = [
        float(density * x) * math.log(10) if logarithmic else float(density)
        for x, density in zip(xs, densities, strict=True)
    ]
    ax = axes(ax)
    ax.plot(xs, ys, color="0.25", linewidth=1)
    ax.fill_between(xs, ys, where=[shade[0] <= t <= shade[1] for t in thetas], color="0.85")
    heights = [-0.06 * row * max(ys) for row in range(1, len(procedures) + 1)]
    for (_, style), ends, height in zip(styled(procedures), intervals, heights, strict=True):
        bar = [float(end - origin) for end in ends]
        if logarithmic or 0 == ends[0] < thetas[0]:
            # A bar from 0 runs off the left edge, where 0 is out of the picture.
            bar[0] = max(bar[0], xs[0] / 10 if logarithmic else 2 * xs[0] - xs[-1])
            ax.set(xscale="log" if logarithmic else "linear", xlim=(xs[0], xs[-1]))
        ax.plot(bar, [height] * 2, marker="|", **style)
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= 1.05 * max(ys)])

    inputs = (input_label(_WORDS.get(k, k), value) for k, value in distribution._summary().items())
    title = f"{_WORDS.get(model, model).capitalize()} posterior", *inputs
    unit = Unit._make(distribution._unit)
    xlabel = f"θ − {decimal(origin, digits)}" if origin else "θ"
    xlabel += f" ({unit.name})".replace("$", r"\$") if unit.name and unit != EVENTS else ""
    ylabel = "posterior probability per decade" if logarithmic else "posterior density"
    finish(ax, procedures, title, xlabel, ylabel)
    if len(procedures) > MAX_OVERLAID:
        _name_bars(ax, heights, procedures)
    return ax


def _ends(distribution: Distribution, procedure: Procedure, digits: int) -> list[mpq]:
    interval = distribution._observed.interval(procedure, digits)
    if interval.upper > _MAX_THETA:
        complaint = f"has an upper end of {interval.upper:.2g}, too large to draw; lower the level"
        raise input_error("method", procedure.method, complaint)
    return [_exactly(end) for end in interval]


def _exactly(number: mpmath.mpf) -> mpq:
    return read_real("theta", str(number))


def _view(distribution: Distribution, intervals: list[list[mpq]], digits: int) -> _View:
    """The range that holds the bulk of the posterior and every interval."""
    quantiles = distribution.ppf(["0.001", "0.5", "0.95"], digits=digits)
    low, middle, high = (_exactly(min(value, _MAX_THETA)) for value in quantiles)
    ends = [low, high, *(end for interval in intervals for end in interval)]
    # For an exponential tail this ratio is 4.3.
    if high > 10 * middle or high == _MAX_THETA:
        start = min(end for end in ends if end * _MAX_THETA > 1)
        first, last = math.log(start / 2), math.log(max(ends) * 2)
        # The density rises steeply and then falls slowly, so the points crowd to the left.
        steps = (math.exp(first + (last - first) * (k / 80) ** 2) for k in range(81))
        return _View([mpq(theta) for theta in steps], logarithmic=True)
    high += (high - middle) * 5 / 4
    # An upper limit's lower end of 0 would squeeze a distant peak into a line.
    start, stop = min(end for end in ends if end or low < high - low), max(high, *ends)
    margin = (stop - start) / 20
    start, stop = max(start - margin, mpq(0)), stop + margin
    # An extreme level would leave too few points on the peak.
    peak = linspace(low, high, 80) if stop - start > 2 * (high - low) else []
    # Tick labels cannot resolve a narrow peak far from 0, so it is drawn about a round origin.
    origin = _roundest(start, stop) if (stop - start) * 10**3 < start else mpq(0)
    return _View(sorted([*linspace(start, stop, 140), *peak]), origin)


def _roundest(start: mpq, stop: mpq) -> mpq:
    """A number with the fewest digits between two positive ones."""
    step = mpq(10) ** math.ceil(math.log10(stop))
    while stop // step * step < start:
        step /= 10
    return stop // step * step


def _name_bars(ax: Axes, heights: list[float], procedures: list[Procedure]) -> None:
    """Many bars are easier to tell apart by a name beside each than by a legend."""
    legend: Any = ax.get_legend()
    legend.remove()
    ax.set_yticks(heights, [procedure.method for procedure in procedures], minor=True)
    ax.tick_params(
        axis="y", which="minor", left=False, labelleft=False, labelright=True, labelsize="small"
    )
