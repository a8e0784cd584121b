"""A small panel for each method, where so many curves would hide each other."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from statistics import median
from typing import TYPE_CHECKING, Any

from refbelts._inputs.level import DEFAULT_CL
from refbelts.plot._labels import user_label
from refbelts.plot._style import MAX_OVERLAID, characters, read_procedures

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def overlay_or_panels(
    draw: Callable[..., Axes],
    model: str,
    *,
    methods: Sequence[str],
    ax: Axes,
    max_overlaid: int = MAX_OVERLAID,
    **settings: Any,
) -> None:
    """Call `draw` on `ax` for a few methods. For more, fill the figure of `ax` with panels."""
    upper_cl = settings.pop("upper_cl", None)
    levels = settings.get("cl", DEFAULT_CL), settings.get("alpha"), upper_cl
    procedures = read_procedures(model, methods, *levels)
    if len(procedures) <= max_overlaid:
        draw(methods=methods, upper_cl=upper_cl, ax=ax, **settings)
        return
    title = settings.pop("title", None)
    figure: Any = ax.figure
    columns, inches = (1, 6.4) if len(procedures) <= 3 else (2, 9)
    rows = math.ceil(len(procedures) / columns)
    figure.clear()
    figure.set_size_inches(inches, 0.8 + 1.8 * rows)
    panels = [figure.add_subplot(rows, columns, place + 1) for place in range(len(procedures))]
    # A title calls the level a credibility for a Bayesian method, which may not fit the others.
    subjects: dict[bool, str] = {}
    for procedure, panel in zip(procedures, panels, strict=True):
        draw(methods=procedure.method.name, upper_cl=procedure.upper_cl, ax=panel, **settings)
        subjects[procedure.method.credible] = panel.get_title().replace("\n", ", ")
        figure.supxlabel(panel.get_xlabel())
        figure.supylabel(panel.get_ylabel())
        panel.get_legend().remove()
        panel.set(xlabel="", ylabel="")
        panel.set_title(procedure.method.name, fontsize="medium")
    if title is None:
        figure.suptitle(subjects[False] if False in subjects else subjects[True])
    else:
        figure.suptitle(user_label(title, characters(figure.bbox.width, panels[0])))
    _share_scale(panels)


def _share_scale(panels: list[Axes]) -> None:
    """A coverage that falls to 0 would flatten all the others, so it keeps a scale of its own."""
    spans = {panel: panel.get_ylim()[1] - panel.get_ylim()[0] for panel in panels}
    alike = [panel for panel in panels if spans[panel] <= 3 * median(spans.values())]
    lows, highs = zip(*(panel.get_ylim() for panel in alike), strict=True)
    for panel in panels:
        if panel in alike:
            panel.set_ylim(min(lows), max(highs))
        else:
            panel.set_title(f"{panel.get_title()} (on its own scale)", fontsize="medium")
