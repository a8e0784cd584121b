"""Save a figure in the format that its file's name asks for, with the user's own labels."""

import warnings
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from refbelts._base.extras import require
from refbelts._cli.file_options import warn
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import print_notes
from refbelts._files.atomic import replacing
from refbelts._inputs.exact import input_error
from refbelts.plot._labels import Mathtext
from refbelts.plot._style import notes_of

FORMATS = ("png", "svg", "pdf")
#: In inches.
SIZE = (6.4, 4.4)
DPI = 130

_LABELS = {
    "title": 'Your own title; "" gives none.',
    "xlabel": "Your own label for the x axis.",
    "ylabel": "Your own label for the y axis.",
}

output_option = click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write: .png, .svg or .pdf.",
)
dpi_option = click.option(
    "--dpi",
    type=click.IntRange(10, 1200),
    default=DPI,
    metavar="N",
    help=f"The dots per inch of a .png file. [default: {DPI}]",
)


def label_options(*names: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Add a flag for each of these labels, and --mathtext, which says how to read them."""

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(function)
        def with_labels(*arguments: Any, mathtext: bool, **settings: Any) -> Any:
            for name in names:
                if mathtext and settings[name] is not None:
                    settings[name] = _read_mathtext(f"--{name}", settings[name])
            return function(*arguments, **settings)

        text = r"Typeset what your labels have between dollar signs, as in '$m_\chi$'."
        command = click.option("--mathtext", is_flag=True, help=text)(with_labels)
        for name in reversed(names):
            command = click.option(f"--{name}", metavar="TEXT", help=_LABELS[name])(command)
        return command

    return decorate


def _read_mathtext(flag: str, text: str) -> Mathtext:
    """Refuse bad mathtext now, and not after all the computing."""
    parser = require("matplotlib.mathtext", "plot").MathTextParser("path")
    try:
        with warnings.catch_warnings(action="ignore"):
            for line in filter(None, text.split("\n")):
                parser.parse(line)
    except (ValueError, RecursionError):
        remedy = r"check its commands, braces and dollar signs, and write \$ for a dollar sign"
        raise input_error(flag, text, f"is not valid mathtext; {remedy}") from None
    return Mathtext(text)


def save_figure(
    path: Path, draw: Callable[..., object], size: tuple[float, float] = SIZE, dpi: int = DPI
) -> None:
    """Draw on fresh axes, with no display, and write the file only once the picture is whole."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise input_error(
            "the output", str(path), "has no known format; end it in .png, .svg or .pdf"
        )
    figure = require("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    with (
        replacing(path) as stream,
        warnings.catch_warnings(record=True) as caught,
        showing_progress("Drawing"),
    ):
        draw(ax=figure.subplots())
        figure.savefig(stream.buffer, format=kind, dpi=dpi)
    # Matplotlib warns, for example, of each character that its font lacks.
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        warn(message)
    print_notes(note for ax in figure.axes for note in notes_of(ax))
