"""Observed and expected upper limits against a parameter of the search, such as a mass."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._inputs import units
from refbelts._inputs.broadcast import is_sequence
from refbelts._inputs.exact import Number, input_error, read_list, read_real
from refbelts._models import MODELS
from refbelts._results.interval import Interval
from refbelts._results.result import Result
from refbelts._results.sensitivity import Sensitivity
from refbelts.plot._labels import CREDIBILITY, check_labels, level_label, user_label, with_unit
from refbelts.plot._style import (
    GREEN,
    YELLOW,
    axes,
    characters,
    check_scale,
    draw_expected,
    legend_above,
    style_axes,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

R = TypeVar("R", bound=Result)
Scale = Literal["linear", "log"]

#: More points than this are joined without markers.
_MAX_MARKED = 60


class Limits(NamedTuple):
    """The observed limit at one x, and the five rising quantiles of the expected limit."""

    observed: float
    expected: tuple[float, ...]


#: A point that could not be computed. It breaks the curves.
MISSING = Limits(math.nan, (math.nan,) * 5)


def limits(
    x: Iterable[Number],
    observed: Iterable[Interval] | None,
    expected: Iterable[Sensitivity],
    *,
    xscale: Scale = "linear",
    yscale: Scale | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the observed upper limit against x, over the expected median and its 1σ and 2σ bands.

    Parameters
    ----------
    x : sequence of number
        What each limit is drawn against, such as a mass. The values are distinct, in any order.
    observed : sequence of Interval, or None
        An interval for each x, whose upper end is drawn. None draws the expected limits alone.
    expected : sequence of Sensitivity
        The expected limit for each x, by the same method and at the same level and exposure.
    xscale : {"linear", "log"}, default "linear"
        The scale of the x axis.
    yscale : {"linear", "log"}, optional
        The scale of the y axis. By default it is logarithmic, unless a limit is not above 0.
    xlabel, ylabel, title : str, optional
        Your own labels, which are shown as they are typed. By default there is no title.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the sequences differ in length, an x is repeated, or the results do not match.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from refbelts import map_intervals, poisson_interval, poisson_sensitivity
    >>> masses, counts, backgrounds = [100, 200, 300], [7, 2, 0], [5.2, 1.9, 0.6]
    >>> observed = map_intervals(poisson_interval, counts, backgrounds, method="upper")
    >>> expected = map_intervals(poisson_sensitivity, backgrounds, method="upper", digits=4)
    >>> limits(masses, observed, expected, ax=Figure().subplots()).get_ylabel()
    '90% credibility upper limit on $θ$'
    """
    check_labels(xlabel=xlabel, ylabel=ylabel, title=title)
    unit = units.split(x)[1]
    xs = list(map(mpq, read_list("x", x, partial(read_real, unit=unit))))
    if not xs:
        raise InputError("x is empty; give at least one value")
    bands = _read_results("expected", expected, Sensitivity, len(xs))
    intervals = [] if observed is None else _read_results("observed", observed, Interval, len(xs))
    _check_alike(intervals, bands)
    points: dict[float, Limits] = {}
    for index, (at, band) in enumerate(zip(xs, bands, strict=True)):
        position = read_position(f"x[{index}]", at, xscale)
        if position in points:
            raise input_error(f"x[{index}]", at, "is repeated; give one limit for each x")
        upper = intervals[index].upper if intervals else math.nan
        low, high = band.two_sigma
        quantiles = low, band.one_sigma[0], band.median, band.one_sigma[1], high
        points[position] = Limits(float(upper), tuple(map(float, quantiles)))
    first = bands[0]
    is_rate = any("exposure" in dict(band._inputs) for band in bands)
    quantity = "the signal rate" if is_rate else f"${MODELS[first.model].parameter}$"
    credible = MODELS[first.model].methods[first.method].credible
    defaults = with_unit("$x$", unit), limit_label(first.cl, quantity, credible)
    labels = {"xlabel": xlabel, "ylabel": ylabel, "title": title}
    return draw_limits(points, first.method, defaults, xscale, yscale, **labels, ax=ax)


def _read_results(name: str, results: Any, kind: type[R], length: int) -> list[R]:
    remedy = f"give one {kind.__name__} for each x, as map_intervals does"
    if isinstance(results, Result) or not is_sequence(results):
        raise input_error(name, results, f"is not a sequence of results; {remedy}")
    found = list(results)
    if len(found) != length:
        raise InputError(f"{name} has {len(found)} entries and x has {length}; {remedy}")
    for index, result in enumerate(found):
        if not isinstance(result, kind):
            raise input_error(f"{name}[{index}]", result, f"is the wrong kind of result; {remedy}")
    return found


def _check_alike(intervals: Sequence[Interval], bands: Sequence[Sensitivity]) -> None:
    """Limits can be compared only if they come from one method, level and exposure."""
    for setting in ("method", "cl"):
        found = dict.fromkeys(getattr(result, setting) for result in (*intervals, *bands))
        if len(found) > 1:
            raise InputError(
                f"the results differ in {setting}, with {' and '.join(found)}; compute the "
                "observed and the expected limits with the same one"
            )
    for index, pair in enumerate(zip(intervals, bands, strict=False)):
        seen, expected = (dict(result._inputs).get("exposure", "1") for result in pair)
        if seen != expected:
            raise InputError(
                f"observed[{index}] has the exposure {seen}, and expected[{index}] has {expected}; "
                "give both the same one"
            )


def read_position(name: str, x: mpq, xscale: str) -> float:
    """An x as a float, if the axis can show it."""
    if x:
        check_scale(name, abs(x))
    if xscale == "log" and x <= 0:
        raise input_error(name, x, "cannot be drawn on a logarithmic axis; use a linear one")
    return float(x)


def limit_label(cl: str, quantity: str, credible: bool = False) -> str:
    """The default label of the y axis. Only a frequentist level is a confidence level (CL)."""
    return f"{level_label(cl)}{CREDIBILITY if credible else ' CL'} upper limit on {quantity}"


def draw_limits(
    points: Mapping[float, Limits],
    method: str,
    default_labels: tuple[str, str],
    xscale: str = "linear",
    yscale: str | None = None,
    *,
    xlabel: str | None = None,
    ylabel: str | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the limits at each x. `default_labels` serve for the axes that the user leaves."""
    xs = sorted(points)
    seen = [points[x].observed for x in xs]
    quantiles = list(zip(*(points[x].expected for x in xs), strict=True))
    values = [y for curve in (seen, *quantiles) for y in curve if not math.isnan(y)]
    yscale = _checked_yscale(xscale, yscale, values)
    ax = axes(ax)
    ax.set(xscale=xscale, yscale=yscale)
    handles = draw_expected(ax, xs, quantiles)
    _draw_lone_points(ax, xs, [points[x] for x in xs])
    if not all(map(math.isnan, seen)):
        marker = "o" if len(xs) <= _MAX_MARKED else ""
        [line] = ax.plot(xs, seen, "k", marker=marker, markersize=3.5, label="observed")
        handles.insert(0, line)
    ax.margins(x=0.025)
    width, height = characters(ax.bbox.width, ax), characters(ax.bbox.height * 1.15, ax)
    ax.set_xlabel(default_labels[0] if xlabel is None else user_label(xlabel, width))
    ax.set_ylabel(default_labels[1] if ylabel is None else user_label(ylabel, height))
    if title is not None:
        ax.set_title(user_label(title, width))
    tops = [max(band, y) for band, y in zip(quantiles[4], seen, strict=True)]
    legend_above(ax, xs, tops, handles=handles, title=f"method: {method}", framealpha=0.9)
    style_axes(ax)
    return ax


def _checked_yscale(xscale: str, yscale: str | None, values: list[float]) -> str:
    """The scale of the y axis, once it is known that the axes can show the limits."""
    for name, scale in (("xscale", xscale), ("yscale", "log" if yscale is None else yscale)):
        if scale not in ("linear", "log"):
            raise input_error(name, scale, "is not a scale; give linear or log")
    if not 1e-200 <= max(map(abs, values)) <= 1e200 and any(values):
        raise InputError("the limits are too large or small to draw; choose other units")
    if min(values) > 0:
        return yscale or "log"
    if yscale == "log":
        raise input_error("yscale", yscale, "cannot show a limit that is not above 0; give linear")
    return "linear"


def _draw_lone_points(ax: Axes, xs: list[float], points: list[Limits]) -> None:
    """A band needs two neighbouring points, so one that has no neighbour gets a bar."""
    padded = [MISSING, *points, MISSING]
    for x, before, point, after in zip(xs, padded, points, padded[2:], strict=False):
        if before is MISSING and after is MISSING and point is not MISSING:
            lowest, low, median, high, highest = point.expected
            ax.vlines([x, x], [lowest, low], [highest, high], [YELLOW, GREEN], lw=10, zorder=1)
            ax.plot([x], [median], "k_", markersize=10)
            if len(xs) > _MAX_MARKED:
                ax.plot([x], [point.observed], "ko", markersize=3.5)
