"""The options that say where a catalogue holds each input."""

from collections.abc import Callable
from typing import Any

import click

from refbelts._cli import options
from refbelts._cli.file_options import column_option
from refbelts._tables.columns import Request
from refbelts._tables.inputs import ARGUMENTS, EFFICIENCY_ERROR, ERRORS, INPUTS


def catalogue_options(function: Callable[..., Any]) -> Any:
    """Add --model, a column for each input of each model, and a value for all rows for some."""
    holds = {name: entry.plural for name, entry in INPUTS.items()}
    holds[EFFICIENCY_ERROR] = (
        "the efficiencies' errors: relative, or with --efficiency-column in its unit"
    )
    flags = [column_option(name.replace("_", "-"), holds[name], name in ERRORS) for name in INPUTS]
    for entry in INPUTS.values():
        if entry.metavar:
            text = f"{entry.help.removesuffix('.')}, for all rows."
            constant = entry._replace(help=text, default=None, optional=True)
            flags.append(options.input_option(constant))
    text = "Needed only if the columns fit several."
    flags.append(click.option("--model", type=click.Choice(list(ARGUMENTS)), help=text))
    return options.with_options(function, flags)


def take_request(settings: dict[str, Any], needs_counts: bool) -> Request:
    """Remove the model and the columns from the options that were given, and return them.

    The values for all rows stay, since they are settings of the `Job` too.
    """
    chosen = {}
    for name in INPUTS:
        given = settings.pop(f"{name}_column", ())
        if given != ():
            chosen[name] = given if name in ERRORS else (given,)
    constants = {name: value for name, value in settings.items() if name in INPUTS}
    return Request(settings.pop("model", None), chosen, constants, needs_counts)
