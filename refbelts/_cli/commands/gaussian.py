"""`refbelts gaussian`."""

from functools import partial
from typing import Any

import click

from refbelts import gaussian_interval
from refbelts._cli import options
from refbelts._cli.show import show_interval


@click.command("gaussian", context_settings=options.NEGATIVE_ARGUMENTS)
@click.argument("x")
@options.sigma_option
@options.method_option("gaussian", "all")
@options.level_options
@options.digits_option
@options.json_option
def command(x: str, as_json: bool, **settings: Any) -> None:
    """An interval for a non-negative mean, from a measurement X.

    \b
    Examples:
      refbelts gaussian -1.5
      refbelts gaussian 0.7 --sigma 0.25 --cl 95% --method conservative
    """
    show_interval(partial(gaussian_interval, x), as_json, settings)
