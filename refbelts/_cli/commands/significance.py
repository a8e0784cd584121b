"""`refbelts significance`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import click

from refbelts import Significance
from refbelts._cli import options
from refbelts._cli.models import model_command
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import print_fields, print_json
from refbelts._models import MODELS

_LABELS = "p-value", "z, exact", "z, likelihood ratio"


@click.group("significance")
def command() -> None:
    """How unlikely a count is under background alone.

    The p-value is the probability of that count or more, and the exact z is its one-sided number of
    sigmas (Z_Bi for on/off counts). The other z is from the likelihood ratio (Li & Ma, Eq. 17).

    \b
    Examples:
      refbelts significance poisson 10 -b 3
      refbelts significance onoff 523 2327 --scale 0.167 --json
    """


def _show(
    compute: Callable[..., Significance], inputs: dict[str, Any], as_json: bool, **settings: Any
) -> None:
    with showing_progress():
        result = compute(**inputs, **options.given(settings))
    if as_json:
        print_json(result.to_dict())
    else:
        print_fields(*zip(_LABELS, result._texts().values(), strict=True))


for _model in MODELS.values():
    if _model.significance:
        # No input has a default here: a forgotten background would be a discovery.
        _inputs = tuple(each._replace(default=None) for each in _model.inputs if not each.optional)
        _flags = [options.digits_option, options.json_option]
        if any("alpha" in each.columns for each in _inputs):
            _flags.append(click.option("--alpha", hidden=True))
        _run = partial(_show, _model.significance)
        _plain = replace(_model, inputs=_inputs)
        command.add_command(model_command(_plain, _model.plot_help, _flags, _run))
