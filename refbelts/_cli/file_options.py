"""The options of every command that reads a user's table."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any

import click

from refbelts._cli.options import with_options
from refbelts._files.hints import DECIMALS, DELIMITERS, Hints


def printable(text: str) -> str:
    """Text with blanks in place of control characters, which a terminal would act on."""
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


def _separator_option(flag: str, separators: dict[str, str], text: str) -> Callable[..., Any]:
    """An option that takes a separator, such as ",", or its name, such as "comma"."""

    def read(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
        if value is None:
            return None
        separator = separators.get(value.lower(), value.replace("\\t", "\t"))
        if separator not in separators.values():
            raise click.BadParameter(f"choose from {', '.join(separators)}.")
        return separator

    return click.option(
        flag, metavar="NAME", callback=read, help=f"{text}: {', '.join(separators)}."
    )


_OPTIONS = (
    click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1251."),
    _separator_option("--delimiter", DELIMITERS, "What stands between cells"),
    _separator_option("--decimal", DECIMALS, "The file's decimal mark"),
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
        "--transpose",
        is_flag=True,
        help="Take the file's columns for rows, as when each region has a column.",
    ),
    click.option(
        "--hdu", metavar="NAME", help="The name or number of a FITS extension, sheet or table."
    ),
)


def file_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Add the reader's flags. The command gets them as one argument, `hints: Hints`."""

    @wraps(function)
    def with_hints(*arguments: Any, **options: Any) -> Any:
        hints = Hints(**{field.name: options.pop(field.name) for field in fields(Hints)})
        return function(*arguments, hints=hints, **options)

    command: Callable[..., Any] = with_options(with_hints, _OPTIONS)
    return command
