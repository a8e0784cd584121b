"""Read a table that has one bin in each row."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._files.cells import Percentage
from refbelts._files.errors_of_columns import with_errors
from refbelts._files.numbers import is_number
from refbelts._files.plus_minus import is_value
from refbelts._files.reader import Column, Hints, Row, Table, open_table
from refbelts._inputs.exact import shown
from refbelts._models.model import Input, Model
from refbelts._models.poisson import BACKGROUND, COUNT
from refbelts._tables import error_columns, headings
from refbelts._tables.columns import is_running_number, locate, or_expected, without_ambiguous_b
from refbelts._tables.events import is_whole_number, read_cell, without_error
from refbelts._tables.inputs import column_flag, column_flags, flag
from refbelts._tables.quadrature import TotalErrors
from refbelts._tables.scans import note_if_scan
from refbelts._tables.units import check_counts, check_not_percent, is_exposure
from refbelts._tables.unused import ignored, join_words, warn_if_other_error
from refbelts._tables.usual_names import usual_names
from refbelts._tables.values import short_number, understood_cell

Warn = Callable[[str], None]
#: For each input, its columns by position. Only an error may have several, or none.
Found = dict[Input, dict[int, Column]]

#: A printed total may differ by this fraction from the sum of its rounded terms.
_ROUNDING_OF_A_TOTAL = mpq(1, 20)
_ON_OFF = (
    "on/off bins are not offered, but `refbelts table FILE --by COLUMN` sums the runs that share "
    "a value of that column, such as a source's name"
)


def read_bins(
    model: Model,
    file: str,
    chosen: Mapping[str, Sequence[str]],
    hints: Hints,
    warn: Warn,
    may_be_blind: bool = False,
) -> dict[str, list[mpq]]:
    """The model's lists, by name.

    `chosen` has the columns that the user named for some inputs. An empty entry means that an error
    is not wanted. One interval rests on all bins, so a bad row is an error and is never left out.
    With `may_be_blind`, the counts are left out if no column could hold them.
    """
    sought = sought_columns(model, chosen)
    with open_table(file, sought, hints, warn, needs_all_rows=True) as opened:
        table = with_errors(opened)
        rows = list(islice(table, limits.BINS + 1))
        if len(rows) > limits.BINS:
            raise InputError(f"{table.name} has too many bins; give at most {limits.BINS}")
        found = find_columns(model, table, rows, chosen, warn, may_be_blind)
        lists = bin_lists(model, table, rows, found, warn)
        *data, signal = (k for entry, each in found.items() if not entry.optional for k in each)
        note_if_scan(table, rows, _unused(table, found), data, signal, warn)
        summary = _summary(found, lists, len(rows))
        if model.inputs[0] not in found:
            summary += (
                "; there are no counts, so only the expected limits or significance are given"
            )
        warn(summary)
        return lists


def sought_columns(model: Model, chosen: Mapping[str, Sequence[str]]) -> list[Column]:
    """Every column that a table of bins may have."""
    return [
        replace(column, breaks_ties=entry.optional and column.chosen is None)
        for entry in model.inputs
        if entry.listed
        for column in _wanted(entry, chosen.get(entry.name))
    ]


def find_columns(
    model: Model,
    table: Table,
    rows: list[Row],
    chosen: Mapping[str, Sequence[str]],
    warn: Warn,
    may_be_blind: bool,
    label: int | None = None,
) -> Found:
    """The columns of the bins, of which the user is told. The column `label` holds no input."""
    wanted = {e: _wanted(e, chosen.get(e.name)) for e in model.inputs if e.listed}
    required = {entry: each[0] for entry, each in wanted.items() if not entry.optional}
    found = _find_required(table, required, may_be_blind)
    if not rows:
        raise InputError(f"{table.name} has no rows; give one for each bin")
    for entry in filter(lambda entry: entry.optional, wanted):
        if entry.name in chosen:
            found[entry] = error_columns.named_errors(table, wanted[entry])
            quantity = _column(found, BACKGROUND.name)
            error_columns.warn_of_errors(table, list(found[entry]), quantity, warn)
        else:
            found[entry] = _find_error(table, found, entry, wanted[entry][0])
    unused = [index for index in _unused(table, found) if index != label]
    if model.inputs[0] not in found:
        _check_blind(table, rows, unused, required[model.inputs[0]])
    _check_columns(table, found, warn)
    error_columns.warn_of_mixed_blocks(table, [k for each in found.values() for k in each], warn)
    _note_unused(table, rows, found, unused, warn)
    if line := table.skipped.cells:
        warn(
            f"{table.name}: rows of empty cells, such as {table.place(Row(line, []))}, are skipped"
        )
    return found


def bin_lists(
    model: Model, table: Table, rows: list[Row], found: Found, warn: Warn
) -> dict[str, list[mpq]]:
    """The model's lists for some rows, which must be the bins of one search."""
    lists = {e.name: _values(table, rows, e, list(each)) for e, each in found.items() if each}
    _check_no_total(table, rows, found, lists, model.inputs[0], warn)
    _check_bins(model, table, rows, found, lists)
    return lists


def _wanted(entry: Input, chosen: Sequence[str] | None) -> list[Column]:
    column = Column(entry.meaning, usual_names(entry), column_flag(entry.entry_name))
    return [column] if chosen is None else [replace(column, chosen=title) for title in chosen]


def _unused(table: Table, found: Found) -> list[int]:
    used = {index for columns in found.values() for index in columns}
    return [k for k in range(len(table.names)) if k not in used and k not in table.upper_sides]


def _find_required(table: Table, wanted: dict[Input, Column], may_be_blind: bool) -> Found:
    """The columns that a table of bins needs. The first that is wanted is the count."""
    count, *_, signal = wanted.values()
    found: Found = {}
    for entry, column in wanted.items():
        is_count = column is count
        # A column b is the background beside a count n or a signal s.
        column = max(
            without_ambiguous_b(table, column, count, "n"),
            without_ambiguous_b(table, column, signal, "s"),
            key=lambda each: len(each.names),
        )
        if entry.entry_name == BACKGROUND.name:
            column = or_expected(table, column, count)
        if table.find(column) is None:
            if column.flag != signal.flag and any(map(headings.suggests_off_count, table.names)):
                raise InputError(f"{table.name} seems to hold on and off counts; {_ON_OFF}")
            if is_count and may_be_blind:
                continue
            remedy = f"name it with {column.flag}"
            if is_count and any(map(headings.suggests_area_ratio, table.names)):
                remedy += f"; if the background was counted in another region, {_ON_OFF}"
            elif is_count:
                remedy += "; for a blind search, `refbelts sensitivity binned FILE` needs none"
            raise table.missing_column_error(f"for {column.meaning}", remedy)
        found[entry] = {table.require(column): column}
    if len(found) < len(wanted):
        return found
    [index] = next(iter(found.values()))
    rivals = [k for k in _unused(table, found) if headings.suggests_count(table.names[k])]
    if rivals and count.chosen is None:
        names = join_words([shown(table.names[k]) for k in (index, *rivals)])
        raise InputError(
            f"{table.name}: {names} could each be {count.meaning}; give its name or number to "
            f"{count.flag}"
        )
    return found


def _check_blind(table: Table, rows: list[Row], unused: list[int], count: Column) -> None:
    """Ask if any column could be the count, since the expected limits would depend on it."""
    for index in (k for k in unused if k not in table.owners):
        name = table.names[index]
        cells = list(filter(is_number, (without_error(row.cells[index]) for row in rows)))
        is_label = headings.suggests_bin_position(name) or (
            len(cells) > 1 and is_running_number(cells) and headings.suggests_event_property(name)
        )
        is_whole = bool(cells) and all(map(is_whole_number, cells))
        if headings.mentions_counts(name) or headings.suggests_identifier_or_count(name):
            is_label = False
        if headings.suggests_count(name) or (is_whole and not is_label):
            raise InputError(
                f"{table.name}: {shown(name)} could be {count.meaning}; if it is, give "
                f"{column_flags(table, count.flag, [index])}; if the search is blind, remove that "
                "column, or start its name with bin_ if it labels the bins"
            )


def _names_of_background(table: Table, found: Found) -> list[str]:
    """The usual names of the background, and the heading of its column."""
    return [*usual_names(BACKGROUND), table.names[_column(found, BACKGROUND.name) or 0]]


def _column(found: Found, name: str) -> int | None:
    """The position of the count, the background or the signal."""
    return next((k for e, each in found.items() if e.entry_name == name for k in each), None)


def _error_candidates(table: Table, found: Found) -> list[int]:
    """The unused columns that could hold the background's error."""
    names = _names_of_background(table, found)
    quantity, count = _column(found, BACKGROUND.name), _column(found, COUNT.name)

    def is_candidate(index: int) -> bool:
        if (owner := error_columns.stated_owner(table, index)) is not None:
            return owner == quantity
        heading = table.names[index]
        if table.owners.get(index) == quantity or headings.suggests_error_of(heading, names):
            return True
        is_bare = headings.suggests_any_error(heading)
        return is_bare and not error_columns.is_error_of_count(table, index, count, quantity)

    return list(filter(is_candidate, _unused(table, found)))


def _find_error(table: Table, found: Found, entry: Input, column: Column) -> dict[int, Column]:
    """The columns that are clearly this error, or none if none could be. Otherwise ask."""
    candidates = _error_candidates(table, found)
    if not candidates:
        return {}
    titles = [table.names[index] for index in candidates]
    flags = column_flags(table, column.flag, candidates)
    quantity, count = _column(found, BACKGROUND.name), _column(found, COUNT.name)
    are_its_own = all(table.owners.get(index) == quantity for index in candidates)
    may_repeat = len(titles) > 1 and any(map(headings.suggests_total_error, titles))
    if any(error_columns.is_one_side(table, index) for index in candidates):
        question = f"may hold one side of an error; {column.flag} {error_columns.ONE_SIDE}"
    elif are_its_own and not may_repeat:
        return dict.fromkeys(candidates, column)
    elif any(error_columns.is_root_of_count(table, index, count) for index in candidates):
        question = (
            f"may hold {error_columns.OWN_ERROR}; name only {entry.meaning} with {column.flag}"
        )
    elif may_repeat:
        question = f"may be a total and its parts; give the total, or each part, to {column.flag}"
    elif any(headings.says_relative(f"{table.names[k]} {table.unit(k)}") for k in candidates):
        question = f"may hold a relative error; give an error in events to {column.flag}"
    elif any(map(headings.suggests_variance, titles)):
        question = f"may hold a variance; give a standard deviation to {column.flag}"
    elif len(candidates) > 1:
        question = (
            f"could each be {entry.meaning}; name one with {column.flag}, or give {flags} to add "
            "them in quadrature"
        )
    elif not headings.names_error_of(titles[0], _names_of_background(table, found)):
        question = f"may be {entry.meaning}; if it is, as one standard deviation, give {flags}"
    else:
        return {table.require(replace(column, chosen=str(candidates[0] + 1))): column}
    raise InputError(
        f"{table.name}: {join_words(list(map(shown, titles)))} {question}; to use no errors, give "
        f"{flag(f'no_{entry.entry_name}')}"
    )


def _check_columns(table: Table, found: Found, warn: Warn) -> None:
    """Tell the user each column's role, and check that all are numbers of events."""
    used = [(column, index) for columns in found.values() for index, column in columns.items()]
    errors = [index for entry, columns in found.items() if entry.optional for index in columns]

    def understood(row: Row, _: int, index: int) -> str:
        text = understood_cell(table, row, index)
        return f"{text}, absolute" if index in errors else text

    locate(table, [column for column, _ in used], warn, understood, [index for _, index in used])
    for column, index in used:
        if index in errors:
            check_not_percent(table, (column, index), "in events")
            warn_if_other_error(table, index, warn)
    [signal] = (k for entry, each in found.items() if entry.name == "signals" for k in each)
    if is_exposure(table, signal) and sum(is_exposure(table, k) for _, k in used) == 1:
        warn(f"the signals are exposures, so the strength is in events per {table.unit(signal)}")
        used = [each for each in used if each[1] != signal]
    check_counts(table, used, warn)


def _values(table: Table, rows: list[Row], entry: Input, indices: list[int]) -> list[mpq]:
    cells = [[_cell(table, row, index, entry) for index in indices] for row in rows]
    return TotalErrors(cells) if len(indices) > 1 else [value for [value] in cells]


def _cell(table: Table, row: Row, index: int, entry: Input) -> mpq:
    if isinstance(row.cells[index], Percentage):
        place = f"{table.name}: {table.place(row, index)}"
        raise InputError(f"{place}: the cell is shown as a percentage; give a number of events")
    return mpq(read_cell(table, row, index, entry.read, entry.entry_name))


def _note_unused(
    table: Table, rows: list[Row], found: Found, unused: list[int], warn: Warn
) -> None:
    """Name every unused column that may be an error, or that holds numbers and is no label."""
    for entry in filter(lambda entry: entry.optional, found):
        if errors := _error_candidates(table, found):
            remedy = f"{column_flag(entry.entry_name)} takes errors, and may be repeated"
            if any(error_columns.is_one_side(table, index) for index in errors):
                remedy = f"{column_flag(entry.entry_name)} {error_columns.ONE_SIDE}"
            warn(f"{ignored([table.names[index] for index in errors])}; {remedy}")
            unused = [index for index in unused if index not in errors]
    ratios = [k for k in unused if headings.suggests_area_ratio(table.names[k])]
    if off := [*ratios, *(k for k, n in enumerate(table.names) if headings.suggests_off_count(n))]:
        warn(
            f"the backgrounds are taken as means, though {shown(table.names[off[0]])} suggests a "
            f"count in another region; {_ON_OFF}"
        )
        unused = [index for index in unused if index not in off]
    others = []
    for index in unused:
        cells = [row.cells[index] for row in rows]
        is_label = headings.suggests_bins(table.names[index]) or is_running_number(cells)
        if not is_label and any(is_value(cell.strip("±+-% ")) for cell in cells):
            others.append(table.names[index])
    if others:
        meanings = join_words([entry.meaning for entry in found])
        warn(f"{ignored(others)}, since a bin has only {meanings}")


def _check_no_total(
    table: Table,
    rows: list[Row],
    found: Found,
    lists: dict[str, list[mpq]],
    count: Input,
    warn: Warn,
) -> None:
    """A row of totals would count every event twice."""
    for row in rows:
        if row.is_total and len(rows) > 1:
            raise InputError(
                f"{table.name}: {table.place(row)} looks like a total and not a bin; remove it, "
                "or give it another label"
            )
    # Two equal bins are common, so a sum needs at least two terms.
    if len(rows) < 3:
        return
    required = [entry for entry in found if not entry.optional]
    counts = lists.get(count.name, [mpq(0)] * len(rows))
    means = [lists[entry.name] for entry in required if entry is not count]
    total_count, totals = sum(counts), [sum(values) for values in means]
    for number, row in enumerate(rows):
        if 2 * counts[number] != total_count or not all(
            abs(2 * values[number] - total) <= _ROUNDING_OF_A_TOTAL * values[number]
            for values, total in zip(means, totals, strict=True)
        ):
            continue
        cause = f"{table.name}: {table.place(row)} is the sum of the other rows"
        [(index, column)] = found[required[0]].items()
        if column.chosen is None:
            raise InputError(
                f"{cause}, and may be their total; remove it, or if it is a bin, confirm that "
                f"with {column_flags(table, column.flag, [index])}"
            )
        warn(f"{cause}, but is taken as a bin; if it is their total, remove it")


def _check_bins(
    model: Model, table: Table, rows: list[Row], found: Found, lists: dict[str, Any]
) -> None:
    """Refuse what the model would refuse, with the cell's place in place of its index in a list."""
    try:
        model.read(**{model.inputs[0].name: [0] * len(rows), **lists})
    except InputError as error:
        name, _, number = error._argument.rstrip("]").partition("[")
        entry = next((entry for entry in found if entry.name == name), None)
        if entry is None:
            raise
        index = next(iter(found[entry]))
        if number:
            subject = f"{table.place(rows[int(number)], index)}: {entry.meaning}"
        else:
            subject = f"the column {shown(table.names[index])}"
        raise InputError(f"{table.name}: {subject} {error._complaint}; {error._remedy}") from None


def _summary(found: Found, lists: dict[str, list[mpq]], size: int) -> str:
    totals = [
        f"{short_number(sum(lists[entry.name], mpq(0)))} for {entry.meaning}"
        for entry in found
        if not entry.optional
    ]
    bins = "1 bin" if size == 1 else f"{size} bins"
    summary = f"read {bins}, with totals of {join_words(totals)}"
    if any(each for entry, each in found.items() if entry.optional):
        return f"{summary}; the errors of the backgrounds are taken as independent"
    return f"{summary}; the backgrounds are taken as exact"
