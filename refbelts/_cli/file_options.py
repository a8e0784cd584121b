"""The options of every command that reads a user's table."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any

import click

from refbelts._files.hints import DECIMALS, DELIMITERS, Hints


def printable(text: str) -> str:
    """Text with nothing in it that a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in text)


def warn(message: str) -> None:
    """Print one line on standard error. Give this to `open_table`."""
    click.echo(f"refbelts: {printable(message)}", err=True)


def column_option(name: str, holds: str, repeatable: bool = False) -> Callable[..., Any]:
    """Add --NAME-column. If it is repeatable, its columns are errors that add in quadrature."""
    text = f"The column of {holds}."
    if repeatable:
        text += " Repeat the flag to add several in quadrature."
    return click.option(f"--{name}-column", metavar="NAME", multiple=repeatable, help=text)


def _mark_option(flag: str, marks: dict[str, str], text: str) -> Callable[..., Any]:
    """An option that takes a mark's name, or the mark itself."""

    def read(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
        mark = None if value is None else marks.get(value.lower(), value.replace("\\t", "\t"))
        if mark is not None and mark not in marks.values():
            raise click.BadParameter(f"choose from {', '.join(marks)}.")
        return mark

    return click.option(flag, metavar="NAME", callback=read, help=f"{text}: {', '.join(marks)}.")


_OPTIONS = (
    click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1251."),
    _mark_option("--delimiter", DELIMITERS, "What stands between cells"),
    _mark_option("--decimal", DECIMALS, "The file's decimal mark"),
    click.option(
        "--header-line",
        type=click.IntRange(min=0),
        metavar="N",
        help="The line that names the columns; 0 if none does.",
    ),
    click.option(
        "--row-names/--no-row-names",
        default=None,
        help="Whether each row starts with a cell that the header does not name.",
    ),
    click.option(
        "--hdu", metavar="NAME", help="The name or number of a FITS extension, sheet or table."
    ),
)


def file_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the reader's flags. The command gets them as one argument, `hints: Hints`."""

    @wraps(function)
    def gathered(*arguments: Any, **options: Any) -> Any:
        hints = Hints(**{field.name: options.pop(field.name) for field in fields(Hints)})
        return function(*arguments, hints=hints, **options)

    command: Callable[..., Any] = gathered
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
