"""`refbelts poisson`."""

from functools import partial
from typing import Any

import click

from refbelts import poisson_accepted_set, poisson_interval
from refbelts._cli import options
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import method_fields, print_fields, print_json, show_interval
from refbelts._methods.table import PIECES


@click.command("poisson", context_settings=options.NEGATIVE_ARGUMENTS)
@click.argument("n")
@options.background_option
@options.method_option("poisson", "all")
@options.level_options
@options.digits_option
@options.exposure_option
@click.option("--pieces", is_flag=True, help="Show the pieces of an accepted set that has gaps.")
@options.json_option
def command(n: str, pieces: bool, as_json: bool, **settings: Any) -> None:
    """An interval for a signal, from a count N over background.

    \b
    Examples:
      refbelts poisson 0 -b 2.88
      refbelts poisson 0 -b 2.88 --method all
      refbelts poisson 10 -b 3 --cl 3sigma --digits 50
      refbelts poisson 1e18 -b 999999997e9 --json
    """
    if not pieces:
        show_interval(partial(poisson_interval, n), as_json, settings)
        return
    if settings["method"] not in PIECES:
        raise click.UsageError(f"--pieces needs --method {' or '.join(PIECES)}; no other has gaps.")
    with showing_progress():
        parts = poisson_accepted_set(n, **options.given(settings))
    if as_json:
        print_json([part.to_dict() for part in parts])
    else:
        rows = [(f"piece {number}", str(part)) for number, part in enumerate(parts, 1)]
        print_fields(*rows, *method_fields(parts[0]))
