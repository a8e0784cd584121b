"""`refbelts events`."""

import codecs
from functools import partial
from typing import Any, BinaryIO

import click

from refbelts import event_interval
from refbelts._cli import options
from refbelts._cli.show import show_interval
from refbelts._numerics.exact import read_non_negative


@click.command("events")
@click.argument("file", type=click.File("rb"))
@click.option("-b", "--background", required=True, metavar="B", help="The known mean background.")
@options.method_option("events")
@options.level_options
@options.digits_option
@options.exposure_option
@options.json_option
def command(file: BinaryIO, as_json: bool, **settings: Any) -> None:
    """An interval for a signal, from events with signal/background ratios.

    FILE holds one ratio a line; give - for standard input.

    \b
    Examples:
      refbelts events ratios.txt -b 3
      printf '0.2\\n5\\n11\\n' | refbelts events - -b 3 --json
    """
    data = file.read()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    lines = data.decode("utf-16" if wide else "utf-8-sig", errors="replace").splitlines()
    ratios = [
        read_non_negative(f"the ratio on line {number}", text)
        for number, line in enumerate(lines, 1)
        if (text := line.partition("#")[0].strip())
    ]
    show_interval(partial(event_interval, ratios), as_json, settings)
