"""Save a figure in the format that its file's name asks for."""

from collections.abc import Callable
from pathlib import Path

from refbelts._base.extras import require
from refbelts._cli.progress import showing_progress
from refbelts._files.atomic import replacing
from refbelts._inputs.exact import input_error

FORMATS = ("png", "svg", "pdf")


def save_figure(path: Path, draw: Callable[..., object]) -> None:
    """Draw on fresh axes, with no display, and write the file only once the picture is whole."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise input_error(
            "the output", str(path), "has no known format; end it in .png, .svg or .pdf"
        )
    figure = require("matplotlib.figure", "plot").Figure(figsize=(6.4, 4.4), layout="constrained")
    with replacing(path) as stream, showing_progress("Drawing"):
        draw(ax=figure.subplots())
        figure.savefig(stream.buffer, format=kind, dpi=130)
