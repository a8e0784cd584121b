"""Build a command's arguments and flags from the description of a model."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import click

from refbelts._cli import options
from refbelts._cli.row_files import ROW_FILES
from refbelts._models import MODELS
from refbelts._models.model import Input, Model

Decorator = Callable[..., Any]
Function = Callable[..., Any]


def model_command(model: Model, text: str, flags: list[Decorator], run: Function) -> click.Command:
    """A command that takes a model's inputs, then `flags`. `run` gets those inputs first.

    Inputs that are lists come from the columns of a file.
    """
    scalars = [entry for entry in model.inputs if not entry.listed]
    from_file = replace(model, inputs=tuple(entry for entry in model.inputs if entry.listed))

    def command(**settings: Any) -> Any:
        inputs = options.given({entry.name: settings.pop(entry.name) for entry in scalars})
        if model.row:
            _check_methods(model, settings.get("method"))
            inputs |= ROW_FILES[model.row].read(from_file, settings)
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


class CountingExperiments:
    """One function of every model of a single count, for a command that takes no count.

    Such a command has the flags of all these models, and those that are given choose one.
    """

    def __init__(self, function_of: Callable[[Model], Function | None]) -> None:
        #: Each function, with its inputs by name.
        self._functions: dict[Function, dict[str, Input]] = {}
        for model in MODELS.values():
            if model.is_single_count and (function := function_of(model)):
                entries = model.arguments_of(function)
                self._functions[function] = {entry.name: entry for entry in entries}
        self._inputs = {k: v for entries in self._functions.values() for k, v in entries.items()}

    def options(self, command: Function) -> Any:
        """Add the flags of all the inputs."""
        entries = sorted(self._inputs.values(), key=lambda entry: entry.optional)
        flags = [
            options.input_option(
                entry._replace(metavar=entry.metavar or "N", default=None, explains_absence=True)
            )
            for entry in entries
        ]
        return options.with_options(command, flags)

    def call(self, settings: Mapping[str, Any]) -> Any:
        """Call the function that takes all the flags that were given."""
        arguments = options.given(dict(settings))
        given = [name for name in self._inputs if name in arguments]
        for function, entries in self._functions.items():
            needed = [k for k, v in entries.items() if not (v.optional or v.explains_absence)]
            if set(needed) <= set(given) <= set(entries):
                return function(**arguments)
        forms = [
            " and ".join(options.flag(name) for name in entries if not entries[name].optional)
            for entries in self._functions.values()
        ]
        choices = f"either {', or '.join(forms)}"
        if any(set(given) <= set(entries) for entries in self._functions.values()):
            raise click.UsageError(f"the background is missing; give {choices}.")
        own = [name for name in given if not all(name in each for each in self._functions.values())]
        raise click.UsageError(
            f"{' and '.join(map(options.flag, own))} describe the background in two ways; "
            f"give {choices}."
        )
