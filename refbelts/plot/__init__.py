"""Limits, posteriors, belts and coverage curves on Matplotlib axes. It needs the `plot` extra.

Each function draws on `ax`, or on a new figure, and returns the axes. A title or label that you
pass is shown as it is typed. For mathtext, set it on the axes that are returned.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from refbelts._inputs.exact import input_error as _input_error
from refbelts.plot._cls import binned_cls
from refbelts.plot._density import posterior
from refbelts.plot._limits import limits
from refbelts.plot._panels import (
    gaussian_belt,
    gaussian_coverage,
    onoff_coverage,
    poisson_belt,
    poisson_coverage,
)
from refbelts.plot._paper import FIGURES as _FIGURES
from refbelts.plot._style import axes as _axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "binned_cls",
    "gaussian_belt",
    "gaussian_coverage",
    "limits",
    "onoff_coverage",
    "paper_figure",
    "poisson_belt",
    "poisson_coverage",
    "posterior",
]


def paper_figure(number: int, *, ax: Axes | None = None) -> Axes:
    """Draw one of the figures of Roe & Woodroofe's paper, as its caption describes it.

    Parameters
    ----------
    number : int
        The figure's number, from 1 to 8.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> paper_figure(8, ax=Figure().subplots()).get_title()
    'Figure 8. Poisson belt, $b$ = 3, 90% credibility'
    """
    if not isinstance(number, int) or number not in _FIGURES:
        raise _input_error("number", number, "is not a figure of the paper; give 1 to 8")
    ax = _FIGURES[number](ax=_axes(ax))
    ax.set_title(f"Figure {number}. {ax.get_title()}")
    return ax
