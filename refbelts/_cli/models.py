"""The commands that each model gets from its description."""

from collections.abc import Callable
from functools import partial
from typing import Any

import click

import refbelts
from refbelts._cli import options
from refbelts._cli.file_options import column_option, file_options, warn
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import method_fields, print_fields, print_json, show_interval
from refbelts._models.model import Model

Decorator = Callable[..., Any]

_EVENT_COLUMNS = {
    "ratio": "ratios",
    "signal": "signal densities",
    "background": "background densities",
}


def model_command(model: Model, text: str, flags: list[Decorator], run: Decorator) -> click.Command:
    """A command that takes a model's inputs, then `flags`. `run` gets those inputs first."""
    listed = model.inputs[0].listed

    def command(**settings: Any) -> Any:
        if listed:
            settings[model.inputs[0].name] = _read_list(settings)
        inputs = options.given({entry.name: settings.pop(entry.name) for entry in model.inputs})
        return run(inputs, **settings)

    decorators: list[Decorator] = [
        options.input_option(entry)
        if entry.metavar
        else click.argument("file" if entry.listed else entry.name)
        for entry in model.inputs
    ]
    decorators += flags
    if listed:
        decorators += [*(column_option(*pair) for pair in _EVENT_COLUMNS.items()), file_options]
    for decorator in reversed(decorators):
        command = decorator(command)
    context = {} if listed else options.NEGATIVE_ARGUMENTS
    return click.command(model.name, help=text, context_settings=context)(command)


def _read_list(settings: dict[str, Any]) -> list[Any]:
    from refbelts._tables.events import read_events

    columns = [settings.pop(f"{name}_column") for name in _EVENT_COLUMNS]
    with showing_progress("Reading"):
        ratios = read_events(settings.pop("file"), settings.pop("hints"), warn, *columns)
    if not ratios:
        warn("the file lists no events")
    return ratios


def interval_command(model: Model) -> click.Command:
    """`refbelts MODEL`."""
    gapped = [method.name for method in model.offered if method.pieces]
    text = "Show the pieces of an accepted set that has gaps."
    flags = [options.method_option(model.name, "all"), options.level_options, options.digits_option]
    flags += [options.exposure_option] * model.gives_rates
    flags += [click.option("--pieces", is_flag=True, help=text)] * bool(gapped)

    def run(inputs: dict[str, Any], as_json: bool, pieces: bool = False, **settings: Any) -> None:
        if not pieces:
            show_interval(partial(model.interval, **inputs), as_json, settings)
        elif settings["method"] in gapped:
            # Errors of 0 drop out here, and any other is refused.
            given = model.posterior(**inputs)._observed.inputs
            model.procedure_for(given, settings["method"])
            _show_pieces({**given, **options.given(settings)}, as_json)
        else:
            choices = " or ".join(gapped)
            raise click.UsageError(f"--pieces needs --method {choices}; no other has gaps.")

    return model_command(model, model.help, [*flags, options.json_option], run)


def _show_pieces(arguments: dict[str, Any], as_json: bool) -> None:
    with showing_progress():
        parts = refbelts.poisson_accepted_set(**arguments)
    if as_json:
        print_json([part.to_dict() for part in parts])
    else:
        rows = [(f"piece {number}", str(part)) for number, part in enumerate(parts, 1)]
        print_fields(*rows, *method_fields(parts[0]))
