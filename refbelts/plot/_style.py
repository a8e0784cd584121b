"""Axes, line styles and labels that all the plots share."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._inputs.exact import input_error
from refbelts._inputs.level import level_text
from refbelts._methods.procedure import Procedure
from refbelts._models import MODELS
from refbelts.plot._labels import heading

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The digits to which plotted values are computed: more than any picture shows.
DIGITS = 8
#: More methods than this hide each other, and their legend would hide them all.
MAX_OVERLAID = 3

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


def axes(ax: Axes | None) -> Axes:
    """The caller's axes, or those of a new figure."""
    if ax is None:
        _, ax = require("matplotlib.pyplot", "plot").subplots(layout="constrained")
    assert ax is not None
    return ax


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
        names = list(offered)
    if not names:
        raise InputError("methods = [] is empty; name at least one, such as 'shortest'")
    takers = [name for name, rule in offered.items() if rule.takes_upper_cl and name in names]
    # If no method takes `upper_cl`, the first is given it all the same, and refuses it.
    takers = takers or names
    return [
        MODELS[model].procedure_for(given, name, cl, alpha, upper_cl if name in takers else None)
        for name in names
    ]


def styled(procedures: list[Procedure]) -> Iterator[tuple[Procedure, dict[str, Any]]]:
    """Each procedure with its line style and its label."""
    for procedure, style in zip(procedures, cycle(STYLES)):
        yield procedure, {**style, "label": procedure.method}


def finish(
    ax: Axes, procedures: list[Procedure], title: Sequence[str], xlabel: str, ylabel: str
) -> Axes:
    """Label the axes. `title` holds the subject, and then each input."""
    few = len(procedures) <= MAX_OVERLAID
    # About 11 characters of a title fit in an inch, and fewer beside a list of methods.
    width = int((11 if few else 8) * ax.bbox.width / ax.figure.dpi)
    text = heading(title[0], title[1:], level_text(str(procedures[0].level)), width)
    ax.set(title=text, xlabel=xlabel, ylabel=ylabel)
    ax.grid(alpha=0.25, linewidth=0.5)
    if few:
        ax.legend(handlelength=3.5, framealpha=0.9)
    else:
        ax.legend(handlelength=3.5, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    return ax
