"""`refbelts events`."""

from functools import partial
from typing import Any

import click

from refbelts import event_interval
from refbelts._cli import options
from refbelts._cli.file_options import column_option, file_options, warn
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import show_interval
from refbelts._files.reader import Hints
from refbelts._tables.events import read_events


@click.command("events")
@click.argument("file")
@options.required_background_option
@options.method_option("events", "all")
@options.level_options
@options.digits_option
@options.exposure_option
@options.json_option
@column_option("ratio", "ratios")
@column_option("signal", "signal densities")
@column_option("background", "background densities")
@file_options
def command(file: str, as_json: bool, hints: Hints, **settings: Any) -> None:
    """An interval for a signal, from a list of events.

    FILE holds one signal/background ratio a line, or is a text or FITS table with a column of
    ratios or two columns of densities. Give - for standard input.

    \b
    Examples:
      refbelts events ratios.txt -b 3
      refbelts events events.csv -b 3 --signal-column pdf_s --background-column pdf_b
      printf '0.2\\n5\\n11\\n' | refbelts events - -b 3 --json
    """
    columns = [settings.pop(f"{name}_column") for name in ("ratio", "signal", "background")]
    with showing_progress("Reading"):
        ratios = read_events(file, hints, warn, *columns)
    if not ratios:
        warn("the file lists no events")
    show_interval(partial(event_interval, ratios), as_json, settings)
