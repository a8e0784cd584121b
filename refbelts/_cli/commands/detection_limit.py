"""`refbelts detection-limit`."""

from typing import Any

import click

from refbelts._cli import options
from refbelts._cli.progress import showing_progress
from refbelts._cli.questions import add_model, allow_no_model
from refbelts._cli.show import print_result, setting_fields
from refbelts._inputs.level import level_text
from refbelts._models import MODELS
from refbelts._models.model import Model


@click.group("detection-limit", subcommand_metavar="MODEL [ARGS]...")
def command() -> None:
    """The least count and signal that would be a detection.

    The threshold is the least count whose p-value is at most 1 - cl. The detection limit is the
    least signal that reaches it with the probability --power (Kashyap et al. 2010). --exposure
    divides only the limit.

    \b
    Examples:
      refbelts detection-limit poisson -b 1.23 --cl 95% --power 0.9
      refbelts detection-limit poisson -b 3 --background-error 0.9 --cl 5sigma-one-sided
      refbelts detection-limit onoff 5 --scale 1/4.065 --exposure 5e4 --json
    """


def _show(model: Model, inputs: dict[str, Any], as_json: bool, **settings: Any) -> None:
    assert model.detection_limit is not None
    with showing_progress():
        result = model.detection_limit(**inputs, **options.given(settings))
    record = result.to_dict()
    fields = [
        ("threshold", f"a count of {record['threshold']} or more is a detection"),
        ("detection limit", record["limit"]),
        ("power", level_text(record["inputs"]["power"])),
    ]
    print_result(result, [*fields, *setting_fields(result)], as_json)


for _model in MODELS.values():
    if _model.detection_limit:
        _flags = [options.power_option, options.cl_option, options.alpha_option]
        add_model(command, _model, _model.detection_limit, _flags, _show)
allow_no_model(command)
