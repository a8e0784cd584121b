"""The options that say where a catalogue holds each input, and the reading that they ask for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from refbelts import InputError
from refbelts._base import progress
from refbelts._cli import options
from refbelts._cli.file_options import column_option, warn
from refbelts._files.errors_of_columns import with_errors
from refbelts._files.reader import Column, Hints, Table, open_table
from refbelts._files.writers import Format
from refbelts._models.binned import BINNED
from refbelts._tables import headings
from refbelts._tables.bins import sought_columns
from refbelts._tables.columns import Request, assign
from refbelts._tables.entries import Entries, single_rows
from refbelts._tables.groups import bin_groups, run_groups
from refbelts._tables.inputs import ARGUMENTS, EFFICIENCY_ERROR, ERRORS, INPUTS, column_flag, flag

_GROUP_OPTIONS = (
    click.option(
        "--by",
        metavar="NAME",
        help="Combine the rows that share a value of this column. Rows with a signal column are "
        "the bins of one search, and other rows are runs, which are summed.",
    ),
    column_option("signal", "mean signals at a strength of 1, for bins with --by"),
    click.option("--no-background-error", is_flag=True, help="Take the backgrounds as exact."),
)


def catalogue_options(function: Callable[..., Any]) -> Any:
    """Add --model, a column for each input of each model, and a value for all rows for some."""
    holds = {name: entry.plural for name, entry in INPUTS.items()}
    holds[EFFICIENCY_ERROR] = (
        "the efficiencies' errors: relative, or with --efficiency-column in its unit"
    )
    flags = [column_option(name.replace("_", "-"), holds[name], name in ERRORS) for name in INPUTS]
    for entry in INPUTS.values():
        if entry.metavar:
            text = f"{entry.help.removesuffix('.')}, for all rows."
            constant = entry._replace(help=text, default=None, optional=True)
            flags.append(options.input_option(constant))
    text = "Needed only if the columns fit several."
    flags.append(click.option("--model", type=click.Choice(list(ARGUMENTS)), help=text))
    return options.with_options(function, [*flags, *_GROUP_OPTIONS])


def _take_request(settings: dict[str, Any], needs_counts: bool) -> Request:
    """Remove the model and the columns from the options that were given, and return them.

    The values for all rows stay, since they are settings of the `Job` too.
    """
    chosen = {}
    for name in INPUTS:
        given = settings.pop(f"{name}_column", ())
        if given != ():
            chosen[name] = given if name in ERRORS else (given,)
    constants = {name: value for name, value in settings.items() if name in INPUTS}
    return Request(settings.pop("model", None), chosen, constants, needs_counts)


@contextmanager
def open_entries(
    file: str,
    settings: dict[str, Any],
    hints: Hints,
    needs_counts: bool,
    form: Format | None = None,
    also_wanted: Sequence[Column] = (),
) -> Iterator[Entries]:
    """The rows or groups of a file, by the options that were given. `form` is the output's."""
    settings = dict(settings)
    by, signal = settings.pop("by", None), settings.pop("signal_column", None)
    is_exact = settings.pop("no_background_error", False)
    if by is None and signal:
        raise click.UsageError("--signal-column needs --by; to combine all rows, use `binned`.")
    if is_exact:
        if settings.pop("background_error_column", ()) or "background_error" in settings:
            raise click.UsageError("--no-background-error clashes with an error that is given.")
        settings["background_error"] = "0"
    request = _take_request(settings, needs_counts)
    wanted = [*request.wanted(), *also_wanted]
    if by is None:
        with open_table(file, wanted, hints, warn) as opened:
            table = with_errors(opened)
            model, columns = assign(table, request, warn)
            progress.report("Reading")
            yield single_rows(table, model, columns, settings, bool(form and form.typed))
        return

    given = {**request.chosen, "signal": [signal]} if signal else dict(request.chosen)
    if is_exact:
        given["background_error"] = []
    chosen = {e.name: given[e.entry_name] for e in BINNED.inputs if e.entry_name in given}
    label, of_bins = Column("the groups' label", (), "--by", by), sought_columns(BINNED, chosen)
    with open_table(file, [*wanted, label, *of_bins], hints, warn, needs_all_rows=True) as opened:
        table = with_errors(opened)
        index, is_record = table.require(label), bool(form and form.lists_bins)
        if signal or _holds_bins(table, request, of_bins):
            if is_exact:
                del settings["background_error"]
            _check_flags_of_bins(request, settings)
            yield bin_groups(table, index, chosen, settings, warn, needs_counts, is_record)
        else:
            model, columns = assign(table, request, warn)
            yield run_groups(table, index, model, columns, settings, warn, is_record)


def _holds_bins(table: Table, request: Request, columns: list[Column]) -> bool:
    """Whether there is a signal column. Beside an off count, "sig" is rather a significance."""
    [signal] = (column for column in columns if column.flag == "--signal-column")
    if request.model or "poisson" not in request.models():
        return False
    has_off_count = any(map(headings.suggests_off_count, table.names))
    return any(map(signal.matches, table.names)) and not has_off_count


def _check_flags_of_bins(request: Request, settings: dict[str, Any]) -> None:
    lists = [entry.entry_name for entry in BINNED.inputs if entry.listed]
    flags = [column_flag(name) for name in request.chosen if name not in lists]
    flags += [flag(name) for name in settings if name in INPUTS and name != EFFICIENCY_ERROR]
    if flags or request.model:
        raise InputError(
            f"rows with a signal column are bins, to which {[*flags, '--model'][0]} does not "
            "apply; leave it out, or give --model poisson to sum the rows as runs"
        )
