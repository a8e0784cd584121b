"""Axes, line styles and labels that all the plots share."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._inputs.exact import input_error
from refbelts._inputs.level import read_level
from refbelts._methods.procedure import Procedure
from refbelts._models import MODELS
from refbelts.plot._labels import heading, level_label, user_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The digits to which plotted values are computed: more than any picture shows.
DIGITS = 8
#: More methods than this hide each other, and their legend would hide them all.
MAX_OVERLAID = 3
#: The size, in inches, of a figure that lists more methods than that beside its axes.
WIDE = (9, 4.8)

#: The customary colours of the 1σ and 2σ bands. They also differ in greyscale.
GREEN, YELLOW = "#2fbf4a", "#ffdd33"

#: The dashes differ as well as the colours, so that curves can be told apart in greyscale.
STYLES: list[dict[str, Any]] = [
    {"color": "black", "linestyle": "-", "linewidth": 1.3},
    {"color": "#d55e00", "linestyle": (0, (4, 2)), "linewidth": 1.7},
    {"color": "#0072b2", "linestyle": (0, (1, 1.3)), "linewidth": 2.4},
    {"color": "#009e73", "linestyle": (0, (5, 1.5, 1, 1.5)), "linewidth": 1.6},
    {"color": "#cc79a7", "linestyle": (0, (10, 3)), "linewidth": 1.6},
    {"color": "#8a6d00", "linestyle": (0, (4, 1.5, 1, 1.5, 1, 1.5)), "linewidth": 1.4},
    {"color": "#777777", "linestyle": (0, (1, 3)), "linewidth": 1.6},
    {"color": "#56b4e9", "linestyle": (0, (2, 1)), "linewidth": 1.8},
    {"color": "#e69f00", "linestyle": (0, (8, 1.5, 3, 1.5)), "linewidth": 1.5},
    {"color": "#5e3c99", "linestyle": (0, (1, 1, 1, 4)), "linewidth": 2.0},
    {"color": "#b2182b", "linestyle": (0, (6, 2, 2, 2, 2, 2)), "linewidth": 1.5},
]


def axes(ax: Axes | None, wide: bool = False) -> Axes:
    """The caller's axes, or those of a new figure, which is `wide` for labels beside the axes."""
    if ax is None:
        pyplot = require("matplotlib.pyplot", "plot")
        _, ax = pyplot.subplots(layout="constrained", figsize=WIDE if wide else None)
    assert ax is not None
    return ax


def notes_of(ax: Axes) -> list[str]:
    """The notes of the results that these axes show. A plot adds to it, and a command prints it."""
    notes: list[str] = vars(ax).setdefault("_refbelts_notes", [])
    return notes


def check_scale(name: str, scale: mpq) -> mpq:
    """Refuse a scale at which Matplotlib's doubles would overflow."""
    if not mpq(1, 10**200) <= scale <= 10**200:
        raise input_error(name, scale, "is too large or small to draw; choose other units")
    return scale


def read_procedures(
    model: str,
    methods: str | Sequence[str],
    cl: object,
    alpha: object,
    upper_cl: object,
    given: Collection[str] = (),
) -> list[Procedure]:
    """One procedure for each method; `upper_cl` goes to `conservative` if that is among them."""
    names = [methods] if isinstance(methods, str) else list(methods)
    offered = MODELS[model].methods_for(given)
    if "all" in names:
        # A method that has no belt at so low a level is left out, and does not stop the others.
        level = read_level(cl, alpha).cl(256)
        names = [name for name, method in offered.items() if not level < method.belt_limits.min_cl]
    if not names:
        raise InputError("methods = [] is empty; name at least one, such as 'shortest'")
    takers = [name for name, method in offered.items() if method.takes_upper_cl and name in names]
    # If no method takes `upper_cl`, the first is given it all the same, and refuses it.
    takers = takers or names
    return [
        MODELS[model].procedure_for(given, name, cl, alpha, upper_cl if name in takers else None)
        for name in names
    ]


def styled(procedures: list[Procedure]) -> Iterator[tuple[Procedure, dict[str, Any]]]:
    """Each procedure with its line style and its label."""
    for procedure, style in zip(procedures, cycle(STYLES)):
        yield procedure, {**style, "label": procedure.method.name}


def characters(pixels: float, ax: Axes) -> int:
    """How many characters of a title fit in a length: about 11 to the inch."""
    return max(int(11 * pixels / ax.figure.dpi), 10)


def finish(
    ax: Axes,
    procedures: list[Procedure],
    subject: Sequence[str],
    xlabel: str,
    ylabel: str,
    title: str | None = None,
) -> Axes:
    """Label the axes. Unless the user gave a `title`, it is the subject and then each input."""
    few = len(procedures) <= MAX_OVERLAID
    # A list of many methods stands beside the axes, and narrows them.
    width = characters(ax.bbox.width * (1 if few else 0.72), ax)
    if title is None:
        credible = all(procedure.method.credible for procedure in procedures)
        level = level_label(str(procedures[0].level), credible)
        text = heading(subject[0], subject[1:], level, width)
    else:
        text = user_label(title, width)
    ax.set(title=text, xlabel=xlabel, ylabel=ylabel)
    style_axes(ax)
    if few:
        ax.legend(handlelength=3.5, framealpha=0.9)
    else:
        ax.legend(handlelength=3.5, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def style_axes(ax: Axes) -> None:
    """Add a faint grid, and write the ticks' numbers as a paper would."""
    ticker = require("matplotlib.ticker", "plot")
    ax.grid(alpha=0.25, linewidth=0.5)
    for axis in (ax.xaxis, ax.yaxis):
        formatter: Any = axis.get_major_formatter()
        low, high = axis.get_view_interval()
        if isinstance(formatter, ticker.ScalarFormatter):
            formatter.set_useMathText(True)
        elif axis.get_scale() == "log" and 1e-3 < 1.5 * low < high < min(1e5, 300 * low):
            # Over so few decades 2, 5, 10 reads better than 2×10⁰, 5×10⁰, 10¹.
            steps = (1, 2, 3, 5) if high > 12 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)
            axis.set_major_locator(ticker.LogLocator(subs=steps))
            axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(ticker.NullFormatter())


def legend_above(ax: Axes, xs: Sequence[float], ys: Sequence[float], **options: Any) -> None:
    """Put the legend in an upper corner, and raise the y axis until it clears a curve."""
    numpy = require("numpy", "plot")
    ax.autoscale_view()
    to_axes = ax.transData + ax.transAxes.inverted()
    points = to_axes.transform(numpy.column_stack([xs, ys]))
    points = points[numpy.isfinite(points).all(axis=1)]
    box = ax.legend(loc="upper right", **options).get_window_extent()
    width, height = box.width / ax.bbox.width + 0.04, box.height / ax.bbox.height + 0.06

    def highest(start: float, stop: float) -> float:
        inside = points[(start <= points[:, 0]) & (points[:, 0] <= stop), 1]
        return float(max([*inside, *numpy.interp([start, stop], *points.T)]))

    peaks = {"upper right": highest(1 - width, 1), "upper left": highest(0, width)}
    corner: Any = min(peaks, key=lambda name: max(peaks[name], 1 - height))
    ax.legend(loc=corner, **options)
    # On very small axes the legend cannot be cleared without flattening the curve.
    top = peaks[corner] / max(1 - height, 0.5)
    if top > 1:
        ax.set_ylim(top=to_axes.inverted().transform((0, top))[1])


def draw_expected(ax: Axes, xs: Sequence[float], quantiles: Sequence[Sequence[float]]) -> list[Any]:
    """Draw the median and the two bands, from five rising curves. Return them for a legend."""
    outer = ax.fill_between(xs, quantiles[0], quantiles[4], color=YELLOW, linewidth=0)
    inner = ax.fill_between(xs, quantiles[1], quantiles[3], color=GREEN, linewidth=0)
    outer.set_label("expected ± 2$σ$")
    inner.set_label("expected ± 1$σ$")
    [median] = ax.plot(xs, quantiles[2], "k--", linewidth=1.2, label="expected median")
    return [median, inner, outer]
