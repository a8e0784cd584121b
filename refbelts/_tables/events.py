"""Read the ratios of an event list."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._files.reader import Column, Hints, Row, Table, open_table
from refbelts._inputs.exact import Ratio, read_non_negative, read_ratio, shown
from refbelts._models.poisson import BACKGROUND_NAMES
from refbelts._tables.columns import locate, wary_of_b
from refbelts._tables.units import check_alike, check_pure

T = TypeVar("T")

_RATIO_NAMES = ("ratio", "ratios", "r", "likelihood_ratio", "s/b")
_SIGNAL_NAMES = ("signal", "s", "sig", "g", "signal_density", "signal_pdf")
_BACKGROUND_NAMES = (*BACKGROUND_NAMES, "h", "background_density", "background_pdf")
#: These are inside every limit, and GMP alone reads them several times faster.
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
    with open_table(file, own + densities, hints, warn) as table:
        if not table.names:
            list(table)
            _check_skipped(table, warn)
            return []
        densities = [wary_of_b(table, column, densities[0], "s") for column in densities]
        first, *second = _positions(table, own, densities, hints, warn)
        if second:
            check_alike(table, [(densities[0], first), (densities[1], second[0])], warn)
        else:
            check_pure(table, (own[0], first), warn)
        ratios: list[Ratio] = []
        row = None
        for row in table:
            if len(ratios) == limits.EVENTS:
                raise InputError(f"{table.name} has too many events; give at most {limits.EVENTS}")
            ratios.append(
                _quotient(table, row, first, second[0])
                if second
                else _cell(table, row, first, read_ratio)
            )
        _check_skipped(table, warn)
        if row and row.is_total:
            raise InputError(
                f"{table.name}: {table.place(row)} looks like a total and not an event; remove it"
            )
        return ratios


def _check_skipped(table: Table, warn: Callable[[str], None]) -> None:
    """Answer for the lines that a loop over all rows has skipped."""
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
        return locate(table, own + densities, warn)
    named = [any(map(column.answers_to, table.names)) for column in densities]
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
        return locate(table, [replace(own[0], chosen="1")], warn)
    if index is None:
        if all(named):
            return locate(table, densities, warn)
        remedy = "give --ratio-column, or --signal-column and --background-column"
        if table.headless:
            raise InputError(
                f"{table.name} has {len(table.names)} cells a line and no header; write one ratio "
                f"a line, or {remedy}, each a column's number"
            )
        raise table.lacks("of ratios", f"{remedy}, each a name or a number")
    # Beside two densities, r may well be a radius.
    if all(named) and table.names[index].lower() == "r":
        raise InputError(
            f"{table.name} has densities and also {shown(table.names[index])}; "
            "choose with --ratio-column or --signal-column"
        )
    return locate(table, own, warn)


def _quotient(table: Table, row: Row, signal: int, background: int) -> Ratio:
    """An event that the background cannot give is certainly signal."""
    top, bottom = (_cell(table, row, k, read_non_negative) for k in (signal, background))
    if not top and not bottom:
        raise InputError(
            f"{table.name}: {table.place(row)}: both densities are 0, so neither signal nor "
            "background can give this event; remove it, or mend the densities"
        )
    return top / bottom if bottom else math.inf


def _cell(table: Table, row: Row, index: int, read: Callable[[str, object], T]) -> T | mpq:
    try:
        text = table.number(row, index)
    except InputError as error:
        title = ", or give --header-line 1 if it is a title" * (table.place(row) == "line 1")
        raise InputError(f"{table.name}: {error}{title}") from None
    if _is_ordinary(text) and (value := mpq(text)):
        return value
    try:
        return read("the value", text)
    except InputError as error:
        raise InputError(f"{table.name}: {table.place(row, index)}: {error}") from None
