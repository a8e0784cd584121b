"""`refbelts poisson`."""

from functools import partial
from typing import Any

import click

from refbelts import poisson_interval
from refbelts._cli import options
from refbelts._cli.show import show_interval


@click.command("poisson", context_settings=options.NEGATIVE_ARGUMENTS)
@click.argument("n")
@options.background_option
@options.method_option("poisson")
@options.level_options
@options.digits_option
@options.exposure_option
@options.json_option
def command(n: str, as_json: bool, **settings: Any) -> None:
    """An interval for a signal, from a count N over a known background.

    \b
    Examples:
      refbelts poisson 0 -b 2.88
      refbelts poisson 10 -b 3 --cl 3sigma --digits 50
      refbelts poisson 1e18 -b 999999997e9 --json
    """
    show_interval(partial(poisson_interval, n), as_json, settings)
