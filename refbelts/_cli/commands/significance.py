"""`refbelts significance`."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import click

from refbelts._cli import options
from refbelts._cli.model_help import HELP
from refbelts._cli.models import model_command
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import error_fields, print_fields, print_json
from refbelts._models import MODELS
from refbelts._models.model import Model
from refbelts._results.result import Result

_LABELS = "p-value", "z, exact", "z, likelihood ratio"


@click.group("significance")
def command() -> None:
    """How unlikely a count is under background alone.

    The p-value is the probability of that count or more, and the exact z is its one-sided number of
    sigmas (Z_Bi for on/off counts). The other z is from the likelihood ratio (Li & Ma, Eq. 17).
    A background B with the error S stands for an off count of (B/S)^2, with the scale S^2/B.

    \b
    Examples:
      refbelts significance poisson 10 -b 3
      refbelts significance poisson 9 -b 3 --background-error 0.9
      refbelts significance onoff 523 2327 --scale 0.167 --json
    """


def _show(
    compute: Callable[..., Result], inputs: dict[str, Any], as_json: bool, **settings: Any
) -> None:
    with showing_progress():
        result = compute(**inputs, **options.given(settings))
    if as_json:
        print_json(result.to_dict())
    else:
        print_fields(*zip(_LABELS, map(str, result._cells()), strict=True), *error_fields(result))


def _model_command(model: Model, function: Callable[..., Result]) -> click.Command:
    # No input has a default here: a forgotten background would be a discovery.
    inputs = tuple(entry._replace(default=None) for entry in model.arguments_of(function))
    flags = [options.digits_option, options.json_option]
    if "alpha" in inspect.signature(function).parameters:
        # The function takes it only to say that the flag for astronomers' alpha is --scale.
        flags.append(click.option("--alpha", hidden=True))
    run = partial(_show, function)
    return model_command(replace(model, inputs=inputs), HELP[model.name].observation, flags, run)


for _model in MODELS.values():
    if _model.significance and not _model.row:
        command.add_command(_model_command(_model, _model.significance))
