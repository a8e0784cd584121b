"""`refbelts plot limits`."""

import math
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from refbelts import InputError, __version__
from refbelts._base import progress
from refbelts._cli import options
from refbelts._cli.catalogue_options import catalogue_options, open_entries
from refbelts._cli.figures import dpi_option, label_options, output_option, save_figure
from refbelts._cli.file_options import file_options, warn
from refbelts._files.hints import Column, unit_in_brackets
from refbelts._files.reader import Hints
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import read_real, shown
from refbelts._models import MODELS
from refbelts._models.model import EXPOSURE
from refbelts._tables.columns import locate
from refbelts._tables.compute import Job, note_lines, outcomes
from refbelts._tables.entries import Entries
from refbelts._tables.inputs import ARGUMENTS, CORRECTION, EFFICIENCY, INPUTS
from refbelts._tables.values import understood_cell
from refbelts._tables.workers import Workers
from refbelts.plot._labels import escaped
from refbelts.plot._limits import MISSING, Limits, draw_limits, limit_label, read_position

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SCALES = click.Choice(["linear", "log"])
#: The columns of `refbelts table --sensitivity`, in rising order.
_EXPECTED = ("minus_2sigma", "minus_1sigma", "median", "plus_1sigma", "plus_2sigma")
#: The bad rows beyond this many are only counted.
_MAX_REPORTED_ROWS = 20


@click.command("limits")
@click.argument("file")
@click.option(
    "--against", metavar="NAME", help="The column for the x axis, such as a mass. [default: --by]"
)
@output_option
@dpi_option
@catalogue_options
@options.method_option("poisson")
@options.level_options
@click.option("--xscale", type=_SCALES, default="linear", help="[default: linear]")
@click.option("--yscale", type=_SCALES, help="[default: log, if every limit is above 0]")
@label_options("title", "xlabel", "ylabel")
@file_options
def command(
    file: str, against: str | None, output: Path, dpi: int, hints: Hints, **flags: Any
) -> int:
    """Observed and expected limits against a column of a catalogue.

    FILE is read as `refbelts table` reads it, and its rows may be in any order. A bad row is
    reported, leaves a gap in the curves, and makes the exit status 1.

    \b
    Examples:
      refbelts plot limits search.csv --against mass --method upper --cl 95% -o limits.pdf
      refbelts plot limits channels.csv --by mass --method asymptotic-cls -o limits.pdf
      refbelts plot limits search.csv --against mass --exposure-column lumi \\
          --xscale log --ylabel 'cross section (fb)' -o limits.pdf
    """
    style = {name: flags.pop(name) for name in ("xscale", "yscale", "title", "xlabel", "ylabel")}
    settings = options.given(flags)
    if against is None and "by" not in settings:
        raise click.UsageError("Missing option '--against', or '--by' for a scan of several bins.")
    x_column = Column("the x axis", (), "--against", against or settings["by"])
    errors: list[str] = []

    def draw(ax: "Axes") -> None:
        with open_entries(file, settings, hints, True, also_wanted=[x_column]) as entries:
            table, model = entries.table, entries.model
            [index] = locate(
                table, [x_column], warn, lambda row, _, k: understood_cell(table, row, k)
            )
            if entries.by is not None and index not in entries.shared:
                raise InputError(
                    f"{table.name}: {shown(table.names[index])} differs within a group; give "
                    "--against a column that does not"
                )
            if not MODELS[model].sensitivity:
                raise InputError(
                    f"an expected limit is not offered for the model {model}; give counts over a "
                    "background, or on and off counts"
                )
            own = {**entries.settings, "digits": 6}
            job = Job(model, own, __version__, sensitivity=True, blind=entries.blind)
            record = job.describe(entries.positions)
            points = _compute(entries, index, job, style["xscale"], errors)
        for error in errors[:_MAX_REPORTED_ROWS]:
            warn(f"{table.name}: {error}")
        if all(point is MISSING for point in points.values()):
            raise InputError(f"{table.name} has no row with a limit, so nothing was drawn")
        quantity = _quantity(model, {*entries.columns, *settings})
        credible = MODELS[model].methods[record["method"]].credible
        labels = _column_label(table, index), limit_label(record["cl"], quantity, credible)
        draw_limits(points, record["method"], labels, **style, ax=ax)

    save_figure(output, draw, dpi=dpi)
    if errors:
        noun = "group" if "by" in settings else "row"
        rows = f"1 {noun} is" if len(errors) == 1 else f"{len(errors)} {noun}s are"
        warn(f"{rows} missing from {output}")
    return 1 if errors else 0


def _flags_without_expected_limit() -> set[str]:
    """The flags of a catalogue for inputs that no model with an expected limit has."""
    models = (name for name in ARGUMENTS if MODELS[name].sensitivity)
    unused = INPUTS.keys() - {entry.name for name in models for entry in ARGUMENTS[name]}
    return unused | {f"{name}_column" for name in unused}


# One of them is --x-column, which would be taken for the column of the x axis.
command.params = [p for p in command.params if p.name not in _flags_without_expected_limit()]


def _compute(
    entries: Entries, index: int, job: Job, xscale: str, errors: list[str]
) -> dict[float, Limits]:
    """The limits at each value of the column `index`. Each bad row adds one to `errors`."""
    table, rows = entries.table, [entry.row for entry in entries.read()]
    positions = [_position(table, row, index, xscale) for row in rows]
    _check_distinct(table, rows, index, positions)
    points = {}
    notes: Counter[str] = Counter()
    with closing(outcomes(entries, job, Workers())) as results:
        for done, (x, (entry, outcome)) in enumerate(zip(positions, results, strict=True)):
            progress.report("Rows", done, len(positions))
            if isinstance(x, InputError):
                errors.append(str(x))
            elif outcome.error:
                errors.append(outcome.error)
                points[x] = MISSING
            else:
                values = dict(zip(job.outputs, map(float, outcome.values), strict=True))
                expected = tuple(values[f"expected_{name}"] for name in _EXPECTED)
                points[x] = Limits(values.get("upper", math.nan), expected)
                notes.update(outcome.notes)
                if entry.row.is_total:
                    warn(f"{table.place(entry.row)} looks like a total, but is taken as a row")
    for line in note_lines(notes, entries):
        warn(line)
    return points


def _position(table: Table, row: Row, index: int, xscale: str) -> float | InputError:
    """A row's place on the x axis, or why it has none."""
    try:
        text = table.number(row, index)
    except InputError as error:
        return error
    try:
        return read_position("the value", read_real("the value", text), xscale)
    except InputError as error:
        return InputError(f"{table.place(row, index)}: {error}")


def _check_distinct(
    table: Table, rows: list[Row], index: int, positions: list[float | InputError]
) -> None:
    """Rows that share an x may be two channels or two searches, and one curve fits neither."""
    first_place: dict[float | InputError, str] = {}
    for x, row in zip(positions, rows, strict=True):
        if x in first_place:
            raise InputError(
                f"{table.name}: {first_place[x]} and {table.place(row)} both have "
                f"{shown(row.cells[index])} in the column {shown(table.names[index])}; give one "
                "row for each value, or another column to --against, or combine such rows with --by"
            )
        first_place[x] = table.place(row)


def _quantity(model: str, inputs: set[str]) -> str:
    """What the limits are on, once they have been divided by all the factors."""
    if EXPOSURE.name in inputs:
        return "the signal rate"
    if inputs & {EFFICIENCY.name, CORRECTION.name}:
        return "the corrected signal"
    return f"${MODELS[model].parameter}$"


def _column_label(table: Table, index: int) -> str:
    name, unit = table.names[index], table.fields[index].unit
    if table.headless or not name:
        name = f"column {index + 1}"
    return escaped(f"{name} ({unit})" if unit and not unit_in_brackets(name) else name)
