"""Read the inputs of one row of a catalogue, and say how the first row was understood."""

from collections.abc import Mapping, Sequence
from decimal import Context, Decimal

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._files.cells import Exact, Masked, Percentage
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import input_error, read_non_negative, read_real, shown, to_text
from refbelts._tables import headings
from refbelts._tables.inputs import EFFICIENCY, EFFICIENCY_ERROR, ERRORS, INPUTS
from refbelts._tables.units import is_percent_fraction, stated_unit

#: For each input, the positions of its columns. Only an error may have several.
Columns = Mapping[str, Sequence[int]]
#: For each input, the exact text of its value in each of those columns. For a list of bins, there
#: is a text for each bin, in which commas part any errors that add in quadrature.
Values = dict[str, tuple[str, ...]]


def read_row(table: Table, row: Row, columns: Columns) -> Values:
    """A row's inputs. The `InputError` for a bad cell starts with its place."""
    return {
        name: tuple(_value(table, row, columns, name, index) for index in positions)
        for name, positions in columns.items()
    }


def _value(table: Table, row: Row, columns: Columns, name: str, index: int) -> str:
    is_fraction = INPUTS[name].unit == "fraction"
    if is_fraction:
        text, in_percent = _number_and_percent(table, row, index)
    else:
        text, in_percent = table.number(row, index), False
    absolute = name == EFFICIENCY_ERROR and _is_absolute(table, row, columns, index)
    efficiency, efficiency_in_percent = "1", False
    if absolute:
        [efficiency_index] = columns[EFFICIENCY.name]
        efficiency = _value(table, row, columns, EFFICIENCY.name, efficiency_index)
        efficiency_in_percent = _number_and_percent(table, row, efficiency_index)[1]
    try:
        if name == EFFICIENCY.name:
            return to_text(EFFICIENCY.read(name, f"{text}%" if in_percent else text))
        is_event_error = name in ERRORS and INPUTS[name].unit == "events"
        if is_event_error and isinstance(row.cells[index], Percentage):
            raise input_error(name, text, "is shown as a percentage; give a number of events")
        if absolute:
            # A number with no percent sign of its own is in the efficiency's unit.
            inherits_percent = efficiency_in_percent and not _shows_percent(table, row, index)
            error = read_non_negative(name, text) / (100 if in_percent or inherits_percent else 1)
            if error >= mpq(efficiency):
                raise input_error(
                    name,
                    text,
                    "is as large as the efficiency, for which no posterior exists; if it is a "
                    "relative error, put rel in the column's name",
                )
            return to_text(error / mpq(efficiency))
        if len(columns[name]) > 1:
            return to_text(read_non_negative(name, text) / (100 if in_percent else 1))
    except InputError as error:
        raise InputError(f"{table.place(row, index)}: {error}") from None
    return f"{text}%" if in_percent else text


def _number_and_percent(table: Table, row: Row, index: int) -> tuple[str, bool]:
    """The number in a cell, and whether it must be divided by 100."""
    cell = row.cells[index]
    if cell.endswith("%") and not isinstance(cell, Masked):
        cells = [each.removesuffix("%").rstrip() for each in row.cells]
        return table.number(row._replace(cells=cells), index), True
    # A workbook stores the fraction, whatever the heading says.
    in_percent = is_percent_fraction(table, index) and not isinstance(cell, Percentage)
    return table.number(row, index), in_percent


def _shows_percent(table: Table, row: Row, index: int) -> bool:
    cell = row.cells[index]
    return cell.endswith("%") or isinstance(cell, Percentage) or is_percent_fraction(table, index)


def _is_absolute(table: Table, row: Row, columns: Columns, index: int) -> bool:
    """Whether an efficiency's error is in the unit of the efficiency, and not relative to it."""
    if EFFICIENCY.name not in columns:
        return False
    label = f"{table.names[index]} {table.fields[index].unit}"
    if headings.says_relative(label):
        return False
    if headings.says_absolute(label) or not _shows_percent(table, row, index):
        return True
    # 3% is relative beside an efficiency of 0.1, and in the same unit beside one of 10%.
    return _shows_percent(table, row, columns[EFFICIENCY.name][0])


def with_percent_signs(
    table: Table, row: Row, columns: Columns, cells: list[str], keeps_units: bool
) -> list[str]:
    """A row's copied cells, changed so that they read back as the same fractions.

    A workbook's percent format is never copied, and a declared unit only if `keeps_units`.
    """
    efficiency, errors = columns.get(EFFICIENCY.name, ()), columns.get(EFFICIENCY_ERROR, ())
    fractions, used = [*efficiency, *errors], {k for each in columns.values() for k in each}
    # Beside an efficiency of 10%, a plain error would be read back in percentage points.
    is_formatted = any(isinstance(row.cells[k], Percentage) for k in efficiency)
    for index in {*fractions, *(table.percent_columns - used)}:
        cell = cells[index] if index < table.width else "%"
        if cell.endswith("%") or "±" in cell:
            continue
        says_percent = is_percent_fraction(table, index)
        is_kept = says_percent and (keeps_units or not table.fields[index].unit)
        is_fraction = isinstance(cell, Percentage) or (is_formatted and not says_percent)
        if is_fraction and (says_percent or (efficiency and errors and index in fractions)):
            percent = to_text(100 * read_real("the cell", table.number(row, index)))
            cells[index] = Exact(percent) if is_kept else f"{percent}%"
        elif says_percent and not is_kept and index in fractions:
            cells[index] = f"{cell}%"
    return cells


def short_number(value: mpq) -> str:
    """A number for a message: exact if that is short, and otherwise to six digits.

    >>> short_number(mpq(1, 8)), short_number(mpq(1, 3))
    ('0.125', 'about 0.333333')
    """
    if len(text := to_text(value)) <= 12 and "/" not in text:
        return text
    context = Context(prec=6)
    rounded = context.divide(Decimal(int(value.numerator)), Decimal(int(value.denominator)))
    digits = f"{context.normalize(rounded):g}"
    return digits if mpq(digits.replace("+", "")) == value else f"about {digits}"


def understood_cell(table: Table, row: Row, index: int) -> str:
    """A cell as the number that it is taken for, with its unit: "3.5 mJy"."""
    try:
        text = table.number(row, index)
    except InputError:
        return "no number"
    if len(text) > 30:
        text = shown(text).strip("'")
    return f"{text} {stated_unit(table, index)}".strip()


def understood_value(table: Table, row: Row, columns: Columns, name: str, index: int) -> str:
    """The same for an input of a catalogue, which says whether an error is relative."""
    if INPUTS[name].unit != "fraction":
        text = understood_cell(table, row, index)
        return f"{text}, absolute" if name in ERRORS and text != "no number" else text
    try:
        text = _value(table, row, columns, name, index)
        fraction = read_real(name, text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if name == EFFICIENCY_ERROR and _is_absolute(table, row, columns, index):
            efficiency = _value(table, row, columns, EFFICIENCY.name, columns[EFFICIENCY.name][0])
            absolute = short_number(fraction * mpq(efficiency))
            return f"{absolute}, absolute, which is {short_number(100 * fraction)}% of it"
    except InputError:
        return "no valid number"
    if name == EFFICIENCY_ERROR:
        return f"{short_number(100 * fraction)}%, relative"
    return short_number(fraction)
