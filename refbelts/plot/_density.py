"""A posterior with its intervals."""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import truediv
from typing import TYPE_CHECKING, Any, NamedTuple

import mpmath
from gmpy2 import mpq

from refbelts._data.base import Data
from refbelts._inputs.exact import Number, input_error, read_exposure, read_real
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods.procedure import Procedure
from refbelts._models import MODELS
from refbelts._models.model import Model
from refbelts._numerics.ball import integer_bits
from refbelts._numerics.precision import decide
from refbelts._numerics.rounding import Rounded
from refbelts._results.distribution import Distribution
from refbelts._results.interval import Interval, interval
from refbelts.plot._curves import linspace, refined
from refbelts.plot._labels import (
    check_labels,
    decimal,
    input_labels,
    rate_unit,
    significant,
    with_unit,
)
from refbelts.plot._style import (
    DIGITS,
    MAX_OVERLAID,
    axes,
    check_scale,
    finish,
    legend_above,
    notes_of,
    read_procedures,
    styled,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Matplotlib overflows not far past this.
_MAX_THETA = 10**250
#: A density below this is drawn as 0.
_NEGLIGIBLE = mpmath.mpf("1e-900")
#: The models whose names a title spells otherwise.
_NAMES = {"onoff": "On/off"}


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
    exposure: Number = 1,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a posterior density, with the first method's interval shaded and a bar for each method.

    Each bar is labelled with its ends, correctly rounded. A tail that spans many decades is drawn
    on a logarithmic axis, as probability per decade.

    Parameters
    ----------
    distribution : posterior
        One posterior of any model, such as ``PoissonPosterior(7, 3)``.
    methods : str or sequence of str, default "shortest"
        The methods to draw, or "all".
    cl, alpha, upper_cl : optional
        As in `refbelts.poisson_interval`.
    exposure : number, default 1
        Draw the posterior of the rate θ/exposure. Only for a model that gives rates.
    title : str, optional
        Replaces the title, and is shown as it is typed. "" gives none.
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
    check_labels(title=title)
    model = _model_of(distribution)
    data = distribution._data
    procedures = read_procedures(model.name, methods, cl, alpha, upper_cl, data.inputs)
    time = check_scale("exposure", read_exposure(exposure))
    if time != 1 and not model.gives_rates:
        complaint = f"does not apply to the {model.name} model, which gives no rate; leave it out"
        raise input_error("exposure", exposure, complaint)
    check_scale(f"the scale of {model.parameter}", data.factor / time)
    # A narrow peak far from 0 needs more digits to be placed.
    widths = decide(lambda bits: truediv(*data.posterior.location_and_scale(bits)), 20)
    digits = DIGITS + integer_bits(widths) // 3
    results = [interval(data, procedure, digits, time) for procedure in procedures]
    intervals = list(map(_ends, results))
    view = _view(distribution, intervals, digits, time)
    origin, logarithmic = view.origin, view.logarithmic

    def height(theta: mpq) -> float:
        density = _density(distribution, theta, time)
        return float(density * theta) * math.log(10) if logarithmic else float(density)

    shade = [max(end, view.thetas[0]) for end in intervals[0]]
    curve = refined(height, [*view.thetas, *shade], 0.1)
    xs, ys = [float(theta - origin) for theta in curve], list(curve.values())
    names = [
        f"{procedure.method.name}: {_ends_label(data, procedure, time, view, model.parameter)}"
        for procedure in procedures
    ]
    ax = axes(ax, wide=len(procedures) > MAX_OVERLAID)
    notes_of(ax).extend(note for result in results for note in result.notes)
    ax.plot(xs, ys, color="0.25", linewidth=1)
    ax.fill_between(xs, ys, where=[shade[0] <= t <= shade[1] for t in curve], color="0.85")
    rows = [-0.06 * row * max(ys) for row in range(1, len(procedures) + 1)]
    for (_, style), name, ends, row in zip(styled(procedures), names, intervals, rows, strict=True):
        bar = [float(end - origin) for end in ends]
        if logarithmic or 0 == ends[0] < view.thetas[0]:
            # A bar from 0 runs off the left edge, where 0 is out of the picture.
            bar[0] = max(bar[0], xs[0] / 10 if logarithmic else 2 * xs[0] - xs[-1])
            ax.set(xscale="log" if logarithmic else "linear", xlim=(xs[0], xs[-1]))
        ax.plot(bar, [row] * 2, marker="|", **{**style, "label": name})
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= 1.05 * max(ys)])

    inputs, symbol, unit = distribution._summary(), f"${model.parameter}$", data.unit
    if time != 1:
        inputs["exposure"] = time
        symbol, unit = f"${model.parameter}/T$", rate_unit(exposure)
    if origin:
        offset = f"${model.parameter}_0$"
        symbol += f" − {offset}, where {offset} = {decimal(origin, digits)}"
    xlabel = with_unit(symbol, unit)
    subject = f"{_NAMES.get(model.name, model.name.capitalize())} posterior"
    ylabel = "posterior probability per decade" if logarithmic else "posterior density"
    finish(ax, procedures, [subject, *input_labels(inputs, model.row)], xlabel, ylabel, title)
    if len(procedures) > MAX_OVERLAID:
        _name_bars(ax, rows, names)
    else:
        legend_above(ax, xs, ys, handlelength=3, framealpha=0.9)
    return ax


def _model_of(distribution: object) -> Model:
    for model in MODELS.values():
        if isinstance(distribution, model.posterior):
            if distribution._members is not None:
                complaint = "holds many posteriors; give one at a time"
                raise input_error("distribution", distribution, complaint)
            return model
    raise input_error("distribution", distribution, "is not a posterior; give a PoissonPosterior")


def _ends(result: Interval) -> list[mpq]:
    if result.upper > _MAX_THETA:
        complaint = f"has an upper end of {result.upper:.2g}, too large to draw; lower the level"
        raise input_error("method", result.method, complaint)
    return [_exactly(end) for end in result]


def _ends_label(data: Data, procedure: Procedure, time: mpq, view: _View, parameter: str) -> str:
    """The interval, rounded once, to as many digits as resolve a hundredth of the picture."""
    start, stop = view.thetas[0], view.thetas[-1]
    digits = 3 + math.floor(math.log10(stop)) - math.floor(math.log10(stop - start))

    def label(end: Rounded) -> str:
        difference = end.coefficient - view.origin / mpq(10) ** end.exponent
        if not view.origin or not end.coefficient or difference.denominator != 1:
            return significant(end)
        size = significant(Rounded(abs(int(difference)), end.exponent))
        return f"${parameter}_0$ {'−' if difference < 0 else '+'} {size}"

    return f"[{', '.join(map(label, interval(data, procedure, digits, time)._ends))}]"


def _exactly(number: mpmath.mpf) -> mpq:
    return read_real("theta", str(number))


def _density(distribution: Distribution, rate: mpq, time: mpq) -> mpq:
    """The density of θ/time, or 0 where that is too small to draw."""
    density = distribution.pdf(rate * time, digits=DIGITS)
    return _exactly(density) * time if density > _NEGLIGIBLE else mpq(0)


def _view(distribution: Distribution, intervals: list[list[mpq]], digits: int, time: mpq) -> _View:
    """The range that holds the bulk of the posterior and every interval."""

    def quantile(p: str) -> mpq:
        theta = min(distribution.ppf(p, digits=digits), int(_MAX_THETA * time))
        return _exactly(theta) / time

    low, middle, high = map(quantile, ["0.001", "0.5", "0.95"])
    ends = [low, high, *(end for interval in intervals for end in interval)]
    # For an exponential tail this ratio is 4.3.
    if high > 10 * middle or high * 2 > _MAX_THETA:
        start = min(end for end in ends if end * _MAX_THETA > 1)
        first, last = math.log(start / 2), math.log(max(ends) * 2)
        # The density rises steeply and then falls slowly, so the points crowd to the left.
        steps = (math.exp(first + (last - first) * (k / 80) ** 2) for k in range(81))
        return _View([mpq(theta) for theta in steps], logarithmic=True)
    high += (high - middle) * 5 / 4
    far = quantile("0.99")
    if far > high and _density(distribution, far, time) > _density(distribution, high, time):
        # A second peak lies further out.
        high = quantile("0.9999")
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


def _name_bars(ax: Axes, heights: list[float], names: list[str]) -> None:
    """Many bars are easier to tell apart by a name beside each than by a legend."""
    legend: Any = ax.get_legend()
    legend.remove()
    ax.set_yticks(heights, names, minor=True)
    ax.tick_params(
        axis="y", which="minor", left=False, labelleft=False, labelright=True, labelsize="small"
    )
