"""`refbelts sensitivity`."""

from typing import Any

import click

from refbelts import Sensitivity
from refbelts._cli import options
from refbelts._cli.models import CountingExperiments
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import expected_limit_fields, method_fields, print_fields, print_json

_EXPERIMENTS = CountingExperiments(lambda model: model.sensitivity)


@click.command("sensitivity")
@_EXPERIMENTS.options
@options.method_option("poisson")
@options.level_options
@options.digits_option
@options.json_option
def command(as_json: bool, **settings: Any) -> None:
    """The expected limit and its bands, if there is no signal.

    Give the background as -b, with any --background-error, or as a count in an off region, with
    --n-off and --scale. The median, the bands and the mean are those of the interval's upper end.
    For several bins, use `refbelts binned FILE --sensitivity`.

    \b
    Examples:
      refbelts sensitivity -b 2.88
      refbelts sensitivity -b 3.2 --background-error 0.8 --method upper --cl 95%
      refbelts sensitivity --n-off 15 --scale 0.2 --efficiency-error 10% --digits 4
      refbelts sensitivity -b 2.88 --method feldman-cousins --digits 3 --json
    """
    with showing_progress():
        result: Sensitivity = _EXPERIMENTS.call(settings)
    if as_json:
        print_json(result.to_dict())
        return
    mean = result.to_dict()["mean"] or "not computed, since it needs too many intervals here"
    print_fields(*expected_limit_fields(result), ("mean limit", mean), *method_fields(result))
