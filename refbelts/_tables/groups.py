"""Combine the rows that share a value of one column: the bins of a scan, or a source's runs."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._files.cells import Exact, Field, Masked
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import shown, to_text
from refbelts._models.binned import BINNED
from refbelts._tables import bins
from refbelts._tables.entries import Entries, Entry
from refbelts._tables.inputs import ARGUMENTS, INPUTS
from refbelts._tables.quadrature import root_bounds
from refbelts._tables.runs import stacked
from refbelts._tables.values import Columns, Values, read_row

Warn = Callable[[str], None]


def bin_groups(
    table: Table,
    by: int,
    chosen: Mapping[str, Sequence[str]],
    settings: dict[str, Any],
    warn: Warn,
    may_be_blind: bool,
    shows_bins: bool,
) -> Entries:
    """One entry for each set of bins. With `shows_bins`, its cells list the inputs of each bin."""
    rows = list(table)
    found = bins.find_columns(BINNED, table, rows, chosen, warn, may_be_blind, label=by)
    columns = {entry.name: list(each) for entry, each in found.items() if each}
    warn(f"the rows that share a value of {shown(table.names[by])} are the bins of one search")

    def combine(group: list[Row]) -> tuple[list[str], Values]:
        try:
            bins.bin_lists(BINNED, table, group, found, warn)
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{table.name}: ")) from None
        texts = {k: [table.number(row, k) for row in group] for k in _used(columns)}
        values = {
            name: tuple(map(",".join, zip(*(texts[k] for k in indices), strict=True)))
            for name, indices in columns.items()
        }
        return [" ".join(each) for each in texts.values()] if shows_bins else [], values

    fields = [Field(table.names[k], table.fields[k].unit) for k in _used(columns) if shows_bins]
    places = {name: [_used(columns).index(k) for k in each] for name, each in columns.items()}
    base = Entries(table, BINNED.name, columns, settings, fields, places)
    return _grouped(base, by, warn, rows, combine)


def run_groups(
    table: Table,
    by: int,
    model: str,
    columns: Columns,
    settings: dict[str, Any],
    warn: Warn,
    is_record: bool,
) -> Entries:
    """One entry for each source, whose runs are summed. A value for all rows counts in each run."""
    if ARGUMENTS[model][0].unit != "events":
        raise InputError(
            f"--by combines counts, and not the rows of the model {model}; leave it out"
        )
    entries = {e.name: e for e in ARGUMENTS[model] if e.name in columns or e.name in settings}
    constants = {k: [entries[k].read(k, settings[k])] for k in entries if k in settings}
    # The background scales are multiplied into the summed background.
    names = [name for name in entries if name != "background_scale"]
    notes: dict[str, int] = {}
    # An error that had no column of its own reads back only from within its quantity's cell.
    has_no_column = columns.get("background_error", [table.width])[0] >= table.width
    is_inner = "background_error" in names and has_no_column and not is_record

    def read_run(row: Row) -> dict[str, list[mpq]]:
        if row.is_total:
            raise InputError(f"{table.place(row)} looks like a total and not a run; remove it")
        run = dict(constants)
        for name, texts in read_row(table, row, columns).items():
            try:
                run[name] = [mpq(entries[name].read(name, text)) for text in texts]
            except InputError as error:
                raise InputError(f"{table.place(row, columns[name][0])}: {error}") from None
        return run

    def combine(group: list[Row]) -> tuple[list[str], Values]:
        runs = list(map(read_run, group))
        try:
            totals, note = stacked(runs)
        except InputError as error:
            raise InputError(f"{_label(table, by, group[0])}: {error}") from None
        notes[note] = notes.get(note, 0) + 1
        values = {name: tuple(map(to_text, totals[name])) for name in names}
        cells = {name: _total_cell(totals[name]) for name in names}
        if is_inner:
            errors = cells["background_error"].split()
            cells["background"] = " ± ".join([cells["background"], *errors])
        return list(cells.values()), values

    fields = [_summed_field(table, columns, name) for name in names]
    left = {name: value for name, value in settings.items() if name not in constants}
    places = {name: [k] for k, name in enumerate(names)}
    base = Entries(table, model, columns, left, fields, places)
    result = _grouped(base, by, warn, list(table), combine)
    summary = f"the rows that share a value of {shown(table.names[by])} are summed, as runs"
    if "background_error" in names:
        summary += ", with independent errors of the backgrounds"
    warn(summary + ("; if they are bins, give --signal-column" if model == "poisson" else ""))
    for note, count in notes.items():
        if note:
            warn(f"{count} of {result.length} groups: {note}")
    return result


def _used(columns: Columns) -> list[int]:
    return [index for indices in columns.values() for index in indices]


def _summed_field(table: Table, columns: Columns, name: str) -> Field:
    """The column of a summed input. It keeps its heading, unless that could now mislead."""
    is_scaled = "background_scale" in columns and name.startswith("background")
    if (
        name not in columns
        or len(columns[name]) > 1
        or is_scaled
        or (columns[name][0] >= table.width and name == "background_error")
    ):
        return Field(name)
    if INPUTS[name].unit == "fraction":
        # These are plain fractions now, and the error is relative.
        return Field(name if name == "efficiency" else "efficiency_rel_error")
    [index] = columns[name]
    return Field(table.names[index], table.fields[index].unit)


def _total_cell(parts: Sequence[mpq]) -> str:
    """A number, or errors in quadrature: their total if it is rational, and else each of them."""
    root = root_bounds(sum((part**2 for part in parts), mpq(0)), 0)
    return Exact(to_text(root[0])) if len(root) == 1 else " ".join(map(to_text, parts))


def _label(table: Table, by: int, row: Row) -> str:
    return f"the group with {shown(row.cells[by])} in {shown(table.names[by])}"


def _grouped(
    base: Entries,
    by: int,
    warn: Warn,
    rows: list[Row],
    combine: Callable[[list[Row]], tuple[list[str], Values]],
) -> Entries:
    """The entries of the groups. Before its own cells, each shows those that its rows share."""
    table, used = base.table, _used(base.columns)
    groups = _groups(table, by, rows)
    _warn_of_similar_labels([group[0].cells[by] for group in groups], warn)
    shared = [by]
    for index in range(table.width):
        is_input = index in used or table.owners.get(index) in used or index == by
        cells = ({row.cells[index] for row in group if not row.fault} for group in groups)
        if not is_input and all(len(each) <= 1 for each in cells):
            shared.append(index)
    commas = table.comma_columns([by, *used])
    entries = []
    for group in groups:
        first = next((row for row in group if not row.fault), group[0])
        copied = table.output_cells(first, commas)
        values: Values | InputError
        try:
            if _has_no_value(first.cells[by]):
                raise InputError(
                    f"{table.place(first, by)}: the cell is empty, so the row is left out of "
                    "every group; give its value"
                )
            own, values = combine(group)
        except InputError as error:
            own, values = [""] * len(base.fields), error.with_traceback(None)
        label = _label(table, by, first)
        entries.append(Entry(first, [*(copied[k] for k in shared), *own], values, label))
    base.positions = {k: [len(shared) + p for p in each] for k, each in base.positions.items()}
    base.fields = [*(table.fields[k] for k in shared), *base.fields]
    base.read, base.length, base.by, base.shared = entries.__iter__, len(entries), by, shared
    return base


def _warn_of_similar_labels(labels: list[str], warn: Warn) -> None:
    """Mkn 421 and mkn421 are two groups, but more likely one source."""
    seen: dict[str, str] = {}
    for label in labels:
        first = seen.setdefault(re.sub(r"[\s_]|\.$", "", label.casefold()), label)
        if first != label:
            warn(
                f"{shown(first)} and {shown(label)} are two groups; to join them, spell both alike"
            )
            return


def _has_no_value(cell: str) -> bool:
    return not cell or isinstance(cell, Masked) or cell.lower() == "nan"


def _groups(table: Table, by: int, rows: Iterable[Row]) -> list[list[Row]]:
    """The rows by their value, in order of first appearance. One with no value stands alone."""
    groups: dict[object, list[Row]] = {}
    for row in rows:
        key: object = unicodedata.normalize("NFKC", row.cells[by])
        if _has_no_value(row.cells[by]):
            key = row.line, None
        elif not (row.cells[by][:1] == "0" and row.cells[by][1:2].isdigit()):
            # 100 and 100.0 are one mass, but 007 is an id and not 7.
            with suppress(InputError, ArithmeticError):
                key = Decimal(table.number(row._replace(fault=None), by))
        groups.setdefault(key, []).append(row)
    empty = sum(isinstance(key, tuple) for key in groups)
    if empty > 1 and all(len(group) == 1 for group in groups.values()):
        raise InputError(
            f"{table.name}: {shown(table.names[by])} is empty in {empty} rows, as if each value "
            "stood only in the first row of its group; repeat it in every row"
        )
    return list(groups.values())
