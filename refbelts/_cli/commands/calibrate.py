"""`refbelts calibrate`."""

from typing import Any

import click

from refbelts import coverage
from refbelts._cli import options
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import method_fields, print_result
from refbelts._inputs.exact import read_real, to_text


@click.command("calibrate")
@options.required_background_option
@click.option("--max-theta", metavar="M", help="Cover all of 0 <= theta <= M. [default: 50]")
@options.cl_option
@options.alpha_option
@options.digits_option
@options.json_option
def command(as_json: bool, **settings: Any) -> int:
    """Find the level at which the method conservative covers.

    This is the least --upper-cl for which the coverage never falls below --cl. It is rounded
    upward, so the printed level really covers. The exit status is 1 if no level does.

    \b
    Examples:
      refbelts calibrate -b 3
      refbelts calibrate -b 0.5 --cl 95% --max-theta 20 --digits 6
    """
    with showing_progress():
        result = coverage.calibrate(**options.given(settings))
    span = "range", f"0 <= theta <= {result.max_theta}"
    print_result(result, [*_findings(result), span, *method_fields(result)], as_json)
    return 1 if result.upper_cl is None else 0


def _findings(result: coverage.Calibration) -> list[tuple[str, str]]:
    if result.upper_cl is None:
        return [("upper_cl", "none covers: the lower ends alone cause undercoverage")]
    if not result.needed:
        return [("upper_cl", f"{result.upper_cl}, which raises no end: shortest covers already")]
    tail = to_text(1 - read_real("upper_cl", result.upper_cl))
    return [("upper_cl", result.upper_cl), ("its tail", tail)]
