"""Read the ratios of an event list."""

import math
import re
import shlex
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._files.numbers import is_missing, is_number, number_text
from refbelts._files.reader import STANDARD_INPUT, Column, Hints, Row, Table, open_table
from refbelts._inputs.exact import Ratio, read_non_negative, read_ratio, shown
from refbelts._tables import headings
from refbelts._tables.columns import is_running_number, locate, without_ambiguous_b
from refbelts._tables.units import check_dimensionless, check_same_unit
from refbelts._tables.unused import ignored
from refbelts._tables.usual_names import BACKGROUND_NAMES
from refbelts._tables.values import short_number, understood_cell

T = TypeVar("T")

_RATIO_NAMES = ("ratio", "ratios", "r", "likelihood_ratio", "s/b")
_SIGNAL_NAMES = ("signal", "s", "sig", "g", "signal_density", "signal_pdf")
_BACKGROUND_NAMES = (*BACKGROUND_NAMES, "h", "background_density", "background_pdf")
#: This many rows show whether a column could be a count.
_ROWS_CHECKED = 1000
#: A fast path: such a number is within every limit, so GMP may read it unchecked.
_is_ordinary = re.compile(r"\d{1,99}(?:\.\d{1,99})?(?:[eE][+-]?\d\d?)?").fullmatch


def read_events(
    file: str,
    hints: Hints,
    warn: Callable[[str], None],
    ratio: str | None = None,
    signal: str | None = None,
    background: str | None = None,
) -> list[Ratio]:
    """The exact ratios, from their own column or from two of densities.

    One interval rests on all events, so a bad row is an error and is never left out.
    """
    if ratio is not None and (signal, background) != (None, None):
        raise InputError("--ratio-column clashes with a column of densities; give only one kind")
    own = [Column("the ratio", _RATIO_NAMES, "--ratio-column", ratio)]
    densities = [
        Column("the signal density", _SIGNAL_NAMES, "--signal-column", signal),
        Column("the background density", _BACKGROUND_NAMES, "--background-column", background),
    ]
    if ratio is not None:
        densities = []
    elif (signal, background) != (None, None):
        own = []
    with open_table(file, own + densities, hints, warn, needs_all_rows=True) as table:
        if not table.names:
            list(table)
            _check_skipped(table, warn)
            return []
        densities = [without_ambiguous_b(table, column, densities[0], "s") for column in densities]
        first, *second = _positions(table, own, densities, hints, warn)
        _check_not_bins(table, [first, *second], densities if second else own, warn)
        _note_unused_errors(table, [first, *second], warn)
        if second:
            check_same_unit(table, [(densities[0], first), (densities[1], second[0])], warn)
        else:
            check_dimensionless(table, (own[0], first), warn)
        ratios: list[Ratio] = []
        row = None
        for row in table:
            if len(ratios) == limits.EVENTS:
                raise InputError(f"{table.name} has too many events; give at most {limits.EVENTS}")
            ratios.append(
                _quotient(table, row, first, second[0])
                if second
                else read_cell(table, row, first, read_ratio)
            )
        _check_skipped(table, warn)
        if row and row.is_total:
            raise InputError(
                f"{table.name}: {table.place(row)} looks like a total and not an event; remove it"
            )
        if ratios:
            warn(_summary(ratios))
        return ratios


def _advice_for_bins(table: Table) -> str:
    file = "-" if table.name == STANDARD_INPUT else shlex.quote(table.name)
    return f"if each row is a bin, use `refbelts binned {file}`"


def _summary(ratios: list[Ratio]) -> str:
    least, most = (
        "inf" if isinstance(ratio, float) else short_number(ratio)
        for ratio in (min(ratios), max(ratios))
    )
    if len(ratios) == 1:
        return f"read 1 event, with the ratio {least}"
    return f"read {len(ratios)} events, with ratios from {least} to {most}"


def _check_not_bins(
    table: Table, used: list[int], columns: list[Column], warn: Callable[[str], None]
) -> None:
    """A table of bins has a signal and a background too, and only its count tells it apart."""
    unused = [k for k in range(len(table.names)) if k not in used]
    rows = [row for row in islice(table, _ROWS_CHECKED) if not row.fault] if unused else []
    has_bins = any(headings.suggests_bins(table.names[k]) for k in unused)
    likely: list[str] = []
    possible: list[str] = []
    for index in unused:
        name = table.names[index]
        cells = [row.cells[index] for row in rows if not is_missing(row.cells[index])]
        if headings.suggests_count(name):
            # A count may be written with its error, and that of a blinded bin as a word.
            cells = list(filter(is_number, map(without_error, cells)))
        if not cells or not all(map(is_number, cells)):
            continue
        is_whole = all(map(is_whole_number, cells))
        is_row_number = len(cells) > 1 and is_running_number(cells)
        if headings.suggests_count(name):
            # A count of 1 in every row makes each an event, and a bare n may number the events.
            harmless = set(cells) <= {"1", "1.0"} or (is_row_number and name.lower() == "n")
            is_likely = is_whole and not harmless
        elif not is_whole or is_row_number or headings.suggests_bins(name):
            continue
        elif headings.suggests_event_property(name):
            # The numbers of events would rise, and would not repeat.
            rising = sorted(set(cells), key=lambda cell: (len(cell), cell))
            if cells == rising or not headings.suggests_identifier_or_count(name):
                continue
            is_likely = False
        elif len(used) == 1:
            if not has_bins:
                continue
            is_likely = False
        else:
            is_likely = has_bins or headings.mentions_counts(name)
        (likely if is_likely else possible).append(name)
    if likely and any(column.chosen is None for column in columns):
        flags = " ".join(f"{column.flag} {k + 1}" for column, k in zip(columns, used, strict=True))
        raise InputError(
            f"{table.name}: the column {shown(likely[0])} could be a count, so these rows look "
            f"like bins and not like events; {_advice_for_bins(table)}; if each is one event, "
            f"give {flags}"
        )
    if suspects := likely or possible:
        warn(
            f"each row is taken for one event, and {ignored(suspects)}, though it could be a "
            f"count; {_advice_for_bins(table)}"
        )
    elif labels := [n for n in table.names if headings.suggests_bins(n) and "bin" in n.lower()]:
        warn(
            f"each row is taken for one event, though {shown(labels[0])} may label bins; "
            f"{_advice_for_bins(table)}"
        )


def without_error(cell: str) -> str:
    """A cell such as 5 ± 2.2, up to its error."""
    return re.split(r"±|\+/?-", cell)[0].strip()


def is_whole_number(cell: str) -> bool:
    """Whether a number is 0, 1, 2, ..., under some reading of a mark such as that in 1,234."""
    for decimal in ".,":
        with suppress(InputError):
            value = read_non_negative("the cell", number_text(cell, decimal))
            if value.denominator == 1 and (decimal == "." or "." not in cell):
                return True
    return False


def _note_unused_errors(table: Table, used: list[int], warn: Callable[[str], None]) -> None:
    names = [table.names[index] for index in used]
    if len(used) > 1:
        names += [*_SIGNAL_NAMES, *_BACKGROUND_NAMES]
    unused = (name for index, name in enumerate(table.names) if index not in used)
    if errors := [name for name in unused if headings.suggests_error_of(name, names)]:
        warn(f"{ignored(errors)}, since an event's ratio is taken as exact")


def _locate(table: Table, columns: list[Column], warn: Callable[[str], None]) -> list[int]:
    return locate(table, columns, warn, lambda row, _, index: understood_cell(table, row, index))


def _check_skipped(table: Table, warn: Callable[[str], None]) -> None:
    """Refuse, or warn of, skipped lines that may be events with no value."""
    if line := table.skipped.cells:
        raise InputError(
            f"{table.name}: {table.place(Row(line, []))} has no value, and may be a spacer or "
            "an event; remove it and any like it, or fill it in"
        )
    if line := table.skipped.line:
        warn(f"{table.name}: empty lines, such as line {line}, are taken for no event")


def _positions(
    table: Table,
    own: list[Column],
    densities: list[Column],
    hints: Hints,
    warn: Callable[[str], None],
) -> list[int]:
    if not (own and densities):
        return _locate(table, own + densities, warn)
    named = [any(map(column.matches, table.names)) for column in densities]
    index = table.find(own[0])
    if len(table.names) == 1 and index is None and not any(named):
        if table.headless:
            return [table.require(replace(own[0], chosen="1"))]
        heading = shown(table.names[0])
        if not hints.header_line:
            raise InputError(
                f"{table.name}: the heading {heading} does not name signal/background ratios; "
                "if the column holds them, give --ratio-column 1"
            )
        return _locate(table, [replace(own[0], chosen="1")], warn)
    if index is None:
        if all(named):
            return _locate(table, densities, warn)
        remedy = "give --ratio-column, or --signal-column and --background-column"
        if table.headless:
            raise InputError(
                f"{table.name} has {len(table.names)} cells a line and no header; write one ratio "
                f"a line, or {remedy}, each a column's number"
            )
        remedy += ", each a name or a number"
        if any(map(headings.mentions_counts, table.names)):
            remedy = f"{_advice_for_bins(table)}; if each is one event, {remedy}"
        raise table.missing_column_error("of ratios", remedy)
    # Beside two densities, r may well be a radius.
    if all(named) and table.names[index].lower() == "r":
        raise InputError(
            f"{table.name} has densities and also {shown(table.names[index])}; "
            "choose with --ratio-column or --signal-column"
        )
    return _locate(table, own, warn)


def _quotient(table: Table, row: Row, signal: int, background: int) -> Ratio:
    """An event that the background cannot give is certainly signal."""
    top, bottom = (read_cell(table, row, k, read_non_negative) for k in (signal, background))
    if not top and not bottom:
        raise InputError(
            f"{table.name}: {table.place(row)}: both densities are 0, so neither signal nor "
            "background can give this event; remove it, or correct the densities"
        )
    return top / bottom if bottom else math.inf


def read_cell(
    table: Table, row: Row, index: int, read: Callable[[str, object], T], name: str = "the value"
) -> T | mpq:
    """A cell on which the whole result rests, so that its error names the file."""
    try:
        text = table.number(row, index)
    except InputError as error:
        message = f"{table.name}: {error}"
        if row.line == 1 and table.row_label == "line":
            message += ", or give --header-line 1 if it is a title"
        raise InputError(message) from None
    if read in (read_ratio, read_non_negative) and _is_ordinary(text) and (value := mpq(text)):
        return value
    try:
        return read(name, text)
    except InputError as error:
        raise InputError(f"{table.name}: {table.place(row, index)}: {error}") from None
