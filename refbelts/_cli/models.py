"""Build a command's arguments and flags from the description of a model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import click

from refbelts._cli import options
from refbelts._cli.row_files import ROW_FILES
from refbelts._models.model import Model

Decorator = Callable[..., Any]
Function = Callable[..., Any]


def model_command(
    model: Model, text: str, flags: list[Decorator], run: Function, may_be_blind: bool = False
) -> click.Command:
    """A command that takes a model's inputs, then `flags`. `run` gets those inputs first.

    Inputs that are lists come from the columns of a file. With `may_be_blind`, that file may have
    no counts, and `run` then gets none.
    """
    scalars = [entry for entry in model.inputs if not entry.listed]
    from_file = replace(model, inputs=tuple(entry for entry in model.inputs if entry.listed))

    def command(**settings: Any) -> Any:
        inputs = options.given({entry.name: settings.pop(entry.name) for entry in scalars})
        if model.row:
            _check_methods(model, settings.get("method"))
            inputs |= ROW_FILES[model.row].read(from_file, settings, may_be_blind)
        return run(inputs, **settings)

    decorators: list[Decorator] = [
        options.input_option(entry) if entry.metavar else click.argument(entry.name)
        for entry in scalars
    ]
    decorators += flags
    if model.row:
        decorators += ROW_FILES[model.row].options(from_file)
    context = {} if model.row else options.NEGATIVE_ARGUMENTS
    make = click.command(model.name, help=text, context_settings=context)
    return make(options.with_options(command, decorators))


def _check_methods(model: Model, given: str | tuple[str, ...] | None) -> None:
    """Refuse an unknown method before the file is read, which may be slow or wait for input."""
    text = ",".join(given) if isinstance(given, tuple) else given or ""
    for name in map(str.strip, text.split(",")):
        if name and name.lower() != "all":
            model.procedure(name)
