"""`refbelts sensitivity`."""

from typing import Any

import click

from refbelts import poisson_sensitivity
from refbelts._cli import options
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import method_fields, print_fields, print_json


@click.command("sensitivity")
@options.required_background_option
@options.method_option("poisson")
@options.level_options
@options.digits_option
@options.exposure_option
@options.json_option
def command(as_json: bool, **settings: Any) -> None:
    """The upper end to expect from a count of background alone.

    \b
    Examples:
      refbelts sensitivity -b 2.88
      refbelts sensitivity -b 2.88 --method feldman-cousins --digits 3 --json
    """
    with showing_progress():
        result = poisson_sensitivity(**options.given(settings))
    record = result.to_dict()
    if as_json:
        print_json(record)
        return
    print_fields(
        ("mean upper end", record["mean"]),
        ("median", record["median"]),
        ("1 sigma band", " to ".join(record["one_sigma"])),
        ("2 sigma band", " to ".join(record["two_sigma"])),
        *method_fields(result),
    )
