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
from refbelts._cli.catalogue_options import catalogue_options, take_request
from refbelts._cli.file_options import file_options, warn
from refbelts._cli.progress import showing_progress
from refbelts._files.atomic import replacing
from refbelts._files.errors_of_columns import with_errors
from refbelts._files.reader import Hints, open_table
from refbelts._files.writers import format_for
from refbelts._tables.catalogue import added_names, with_intervals
from refbelts._tables.columns import assign
from refbelts._tables.compute import Job
from refbelts._tables.unused import join_words
from refbelts._tables.workers import start_workers

#: Windows allows a pool no more processes than 61.
_MAX_JOBS = 61 if sys.platform == "win32" else 1024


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
    hints: Hints,
    **flags: Any,
) -> int:
    """Add an interval to every row of a catalogue.

    FILE is a table in text, FITS, JSON or another usual format; give - for standard input. Its
    rows come back with the columns lower and upper. Columns with names such as n and bkg, or
    n_on, n_off and alpha, are found without flags. A bad row keeps its place, with an error in
    place of its ends, and makes the exit status 1.

    \b
    Examples:
      refbelts table sources.csv --digits 4
      refbelts table bins.fits --n-column CTS --background-column BG --cl 0.683 -o limits.tex
      refbelts table fluxes.tsv --x-column flux --sigma-column rms --jobs 4
      refbelts table regions.csv --background-error-column bkg_err --cl 95% --sensitivity
      refbelts table onoff.ecsv --significance -o limits.fits
    """
    settings = options.given(flags)
    if "power" in settings and not detection_limit:
        raise click.UsageError("--power needs --detection-limit.")
    request = take_request(settings, significance or sensitivity or detection_limit)
    path = None if output is None or output == "-" else Path(output)
    form = format_for(path, warn)
    if form.typed and settings.pop("digits", None):
        warn(f"--digits is ignored, since {output} holds the nearest doubles")
    if path and path.exists() and file != "-" and os.path.samefile(file, path):
        raise InputError(f"the output {output} is the input; give another name to -o")
    wanted = request.wanted()
    row_errors: list[str] = []
    with ExitStack() as stack:
        table = with_errors(stack.enter_context(open_table(file, wanted, hints, warn)))
        model, columns = assign(table, request, warn)
        job = Job(
            model, settings, __version__, form.typed, significance, sensitivity, detection_limit
        )
        job.describe(columns)
        if (added := added_names(table, job, False)) != list(job.outputs):
            warn(f"some of their names are taken, so the new columns are {join_words(added)}")
        stream = stack.enter_context(replacing(path) if path else _standard_output())
        with start_workers(jobs, scheduler, warn) as workers, showing_progress():
            work = with_intervals(table, columns, job, workers, row_errors.append)
            result, bad = stack.enter_context(work)
        for error in row_errors:
            warn(f"{table.name}: {error}")
        if path and path.exists() and 0 < bad == result.length:
            raise InputError(f"no row could be computed, so {output} is left as it was")
        for part in form.write(result):
            if isinstance(part, str):
                stream.write(part)
            else:
                stream.buffer.write(part)
    if bad:
        warn(f"no interval for {bad} of {result.length} rows; see the column {result.names[-1]}")
    return 1 if bad else 0


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    """The same bytes as in a file, whatever the locale and the system's line ends are."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    yield sys.stdout
    sys.stdout.flush()
