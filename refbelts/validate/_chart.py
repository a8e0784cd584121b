"""The accuracy plot: the correct digits of every case, in a row for each tag."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from refbelts._base.extras import require
from refbelts._files.atomic import replacing
from refbelts.validate._judge import Verdict
from refbelts.validate._report import Report

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The shapes differ as well as the colours, for greyscale.
_KINDS = {"passed": ("o", "#0072b2"), "wrong": ("^", "#d55e00"), "no number": ("x", "black")}
#: Where the failures that have no digits are drawn.
_NO_NUMBER = -1


def save_accuracy_plot(report: Report, path: Path) -> None:
    """Write the plot in the format that the file's ending names. More tags make it taller."""
    size = 6.4, max(4.4, 1 + 0.17 * len(report.by_tag()))
    figure = require("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    draw_accuracy(report, ax=figure.subplots())
    with replacing(path) as stream:
        figure.savefig(stream.buffer, format=path.suffix[1:].lower(), dpi=130)


def draw_accuracy(report: Report, *, ax: Axes) -> None:
    """Draw it. No text of the program's appears, so Matplotlib can take none for mathematics."""
    drawn = [verdict for verdict in report.verdicts if verdict.failed or verdict.digits is not None]
    rows = {"all": drawn} | {t: [v for v in drawn if t in v.case.tags] for t in report.by_tag()}
    for kind, (marker, colour) in _KINDS.items():
        points = [
            (
                _NO_NUMBER if v.digits is None else v.digits,
                row + 0.6 * ((k + 0.5) / len(held) - 0.5),
            )
            for row, held in enumerate(rows.values())
            for k, v in enumerate(held)
            if _kind(v) == kind
        ]
        if points:
            xs, ys = zip(*points, strict=True)
            ax.scatter(xs, ys, s=11, marker=marker, color=colour, linewidths=0.6, label=kind)
    if 0 < report.tolerance.rtol < 1:
        ax.axvline(
            -float(report.tolerance.rtol.log10()), color="grey", linestyle="--", label="rtol"
        )
    ax.set_yticks(range(len(rows)), [f"{tag} ({len(held)})" for tag, held in rows.items()])
    ax.tick_params(axis="y", labelsize=8)
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel="correct digits", title=report.suite.name)
    ax.grid(alpha=0.25, linewidth=0.5)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)


def _kind(verdict: Verdict) -> str:
    return "no number" if verdict.digits is None else verdict.status
