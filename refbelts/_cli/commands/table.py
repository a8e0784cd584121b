"""`refbelts table`."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TextIO

import click

from refbelts import InputError, __version__
from refbelts._cli import options
from refbelts._cli.catalogue_options import catalogue_options, open_entries
from refbelts._cli.file_options import file_options, warn
from refbelts._cli.progress import showing_progress
from refbelts._files.atomic import replacing
from refbelts._files.reader import Hints
from refbelts._files.writers import format_for
from refbelts._tables.catalogue import added_names, chosen_columns, with_results
from refbelts._tables.compute import Job
from refbelts._tables.unused import join_words
from refbelts._tables.workers import start_workers

_MAX_JOBS = 1024


@click.command("table")
@click.argument("file")
@catalogue_options
@options.method_option("poisson")
@options.level_options
@options.digits_option
@click.option("--significance", is_flag=True, help="Add p_value, z_exact and z_likelihood_ratio.")
@click.option(
    "--sensitivity",
    is_flag=True,
    help="Add the expected limit and its bands: expected_median, and expected_minus_2sigma to "
    "expected_plus_2sigma.",
)
@click.option(
    "--detection-limit",
    is_flag=True,
    help="Add detection_threshold, the least count whose p-value is at most 1 - cl, and "
    "detection_limit, the least signal that reaches it.",
)
@options.power_option
@click.option(
    "--detection-cl",
    metavar="LEVEL",
    help="The level of the detection threshold, such as 5sigma-one-sided. [default: --cl]",
)
@click.option(
    "--columns",
    "shown_columns",
    metavar="NAMES",
    multiple=True,
    help="Write only these columns, in this order, such as mass,upper,expected_median.",
)
@click.option(
    "-o", "--output", metavar="OUT", help="Write a .csv, .json, .tex, .ecsv or .fits file."
)
@click.option(
    "-j", "--jobs", type=click.IntRange(1, _MAX_JOBS), metavar="N", help="Use N processes."
)
@click.option("--scheduler", metavar="ADDRESS", help="Use the Dask cluster at this address.")
@file_options
def command(
    file: str,
    output: str | None,
    jobs: int | None,
    scheduler: str | None,
    significance: bool,
    sensitivity: bool,
    detection_limit: bool,
    shown_columns: tuple[str, ...],
    hints: Hints,
    **flags: Any,
) -> int:
    """Add an interval to every row of a catalogue.

    FILE is a table in text, FITS, JSON or another usual format; give - for standard input. Its
    rows come back with the columns lower and upper. Columns with names such as n and bkg, or
    n_on, n_off and alpha, are found without flags. A bad row keeps its place, with an error in
    place of its ends, and makes the exit status 1. With --by, the rows that share a value give one
    row together.

    \b
    Examples:
      refbelts table sources.csv --digits 4
      refbelts table bins.fits --n-column CTS --background-column BG --cl 0.683 -o limits.tex
      refbelts table fluxes.tsv --x-column flux --sigma-column rms --jobs 4
      refbelts table regions.csv --background-error-column bkg_err --cl 95% --sensitivity
      refbelts table onoff.ecsv --significance -o limits.fits
      refbelts table scan.csv --by mass --method asymptotic-cls --cl 95% --sensitivity
      refbelts table runs.csv --by source --exposure-column livetime
    """
    settings = options.given(flags)
    for name in ("power", "detection_cl"):
        if name in settings and not detection_limit:
            raise click.UsageError(f"{options.flag(name)} needs --detection-limit.")
    path = None if output is None or output == "-" else Path(output)
    form = format_for(path, warn)
    if form.typed and settings.pop("digits", None):
        warn(f"--digits is ignored, since {output} holds the nearest doubles")
    if path and path.exists() and file != "-" and os.path.samefile(file, path):
        raise InputError(f"the output {output} is the input; give another name to -o")
    questions = significance, sensitivity, detection_limit
    messages: list[str] = []
    with ExitStack() as stack:
        entries = stack.enter_context(open_entries(file, settings, hints, any(questions), form))
        job = Job(
            entries.model, entries.settings, __version__, form.typed, *questions, entries.blind
        )
        job.describe(entries.positions)
        *added, error_column = added_names(entries, job)
        if added != list(job.outputs):
            warn(f"some of their names are taken, so the new columns are {join_words(added)}")
        chosen = chosen_columns(entries, job, shown_columns)
        stream = stack.enter_context(replacing(path) if path else _standard_output())
        with start_workers(jobs, scheduler, warn) as workers, showing_progress():
            work = with_results(entries, job, workers, messages.append, chosen)
            result, bad = stack.enter_context(work)
        for message in messages:
            warn(message)
        if path and path.exists() and 0 < bad == result.length:
            raise InputError(f"no row could be computed, so {output} is left as it was")
        for part in form.write(result):
            if isinstance(part, str):
                stream.write(part)
            else:
                stream.buffer.write(part)
    if bad:
        remark = f"; see the column {error_column}" if error_column in result.names else ""
        warn(f"no interval for {bad} of {result.length} {entries.noun}s{remark}")
    return 1 if bad else 0


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    """The same bytes as in a file, whatever the locale and the system's line ends are."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    yield sys.stdout
    sys.stdout.flush()
