"""`refbelts detection-limit`."""

from typing import Any

import click

from refbelts import DetectionLimit
from refbelts._cli import options
from refbelts._cli.models import CountingExperiments
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import print_fields, print_json, setting_fields
from refbelts._inputs.level import level_text

_EXPERIMENTS = CountingExperiments(lambda model: model.detection_limit)


@click.command("detection-limit")
@_EXPERIMENTS.options
@options.power_option
@options.cl_option
@options.alpha_option
@options.digits_option
@options.json_option
def command(as_json: bool, **settings: Any) -> None:
    """The least count and signal that would be a detection.

    Give the background as -b, with any --background-error, or as a count in an off region, with
    --n-off and --scale. The threshold is the least count whose p-value is at most 1 - cl. The
    detection limit is the least signal that reaches it with the probability --power (Kashyap et
    al. 2010). --exposure divides only the limit.

    \b
    Examples:
      refbelts detection-limit -b 1.23 --cl 95%
      refbelts detection-limit -b 3 --background-error 0.9 --cl 5sigma-one-sided --power 0.9
      refbelts detection-limit --n-off 5 --scale 1/4.065 --exposure 5e4 --json
    """
    with showing_progress():
        result: DetectionLimit = _EXPERIMENTS.call(settings)
    record = result.to_dict()
    if as_json:
        print_json(record)
        return
    print_fields(
        ("threshold", f"a count of {record['threshold']} or more is a detection"),
        ("detection limit", record["limit"]),
        ("power", level_text(record["inputs"]["power"])),
        *setting_fields(result),
    )
