"""The errors that a table itself assigns to its columns.

These are the errors within cells such as 6.4 ± 1.1, and HEPData's pairs of columns "stat +" and
"stat -", which follow the variable that they belong to.
"""

from collections.abc import Iterator
from dataclasses import replace

from refbelts._base.errors import InputError
from refbelts._files.cells import Annotated, Field, annotated
from refbelts._files.numbers import is_same_number
from refbelts._files.plus_minus import absolute_error, value_and_errors
from refbelts._files.table import Row, Table


def with_errors(table: Table) -> Table:
    """The table with its `owners` known, and a further column for each error within cells."""
    return _with_inner_errors(_with_pairs(table))


def _owner(table: Table, error: int) -> int:
    """The column before an error, or its block's variable if that column is only a remark."""
    variables = [index for index in table.qualifiers or () if index < error]
    return error - 1 if _is_wanted(table, error - 1) or not variables else max(variables)


def _is_wanted(table: Table, index: int) -> bool:
    return any(column.is_at(index, table.names[index]) for column in table.wanted)


def _with_pairs(table: Table) -> Table:
    owners: dict[int, int] = {}
    sides: dict[int, int] = {}
    for k, name in enumerate(table.names[1:-1], 1):
        if name.endswith(" +") and table.names[k + 1] == f"{name[:-1]}-":
            owners[k] = owners[k + 1] = owners.get(k - 1, _owner(table, k))
            sides[k + 1] = k
    if not sides:
        return table

    def size(cell: str, value: str) -> str:
        # HEPData leaves the cells empty where a bin lacks that error.
        number = cell.lstrip("+-−") if cell or table.qualifiers is None else "0"
        try:
            return absolute_error(value, number) if cell.endswith("%") else number
        except InputError:
            return cell

    def rows() -> Iterator[Row]:
        for row in table.read_rows():
            cells = [*row.cells]
            for k, owner in () if row.fault else owners.items():
                if (number := size(cells[k], cells[owner])) != cells[k]:
                    cells[k] = annotated(cells[k], number)
            yield row._replace(cells=cells)

    for row in rows():
        sizes = [getattr(cell, "number", cell) for cell in row.cells]
        for minus, plus in () if row.fault else list(sides.items()):
            is_equal = sizes[minus] == sizes[plus] or is_same_number(sizes[minus], sizes[plus])
            # HEPData signs both sides, so +0.8, +0.8 is a shift in one direction.
            signs = {row.cells[k].startswith(("-", "−")) for k in (plus, minus)}
            is_shift = table.qualifiers is not None and len(signs) == 1
            if not is_equal or (is_shift and not is_same_number(sizes[plus], "0")):
                del sides[minus]
    return replace(table, read_rows=rows, owners=owners, upper_sides=sides)


def _parted(cell: str) -> tuple[str, list[str]]:
    """A cell that reads as its value, and its errors."""
    try:
        parts = value_and_errors(cell) if type(cell) is str else None
    except InputError as error:
        return annotated(cell, "", str(error)), []
    return (annotated(cell, parts[0]), parts[1]) if parts else (cell, [])


def _with_inner_errors(table: Table) -> Table:
    texts = (k for k, field in enumerate(table.fields) if field.datatype in ("", "string"))
    wanted = [k for k in texts if _is_wanted(table, k)]
    #: For each column that has errors within its cells, the most that one cell has.
    counts: dict[int, int] = {}
    for row in table.read_rows() if wanted else ():
        for k in () if row.fault else wanted:
            cell, errors = _parted(row.cells[k])
            if isinstance(cell, Annotated):
                counts[k] = max(counts.get(k, 0), len(errors))
    if not counts:
        return table
    added = [(k, number) for k, count in counts.items() for number in range(count)]
    fields = [
        Field(f"{table.names[k]} ±{number + 1 if counts[k] > 1 else ''}", table.fields[k].unit)
        for k, number in added
    ]

    def rows() -> Iterator[Row]:
        for row in table.read_rows():
            if row.fault:
                yield row._replace(cells=[*row.cells, *[""] * len(added)])
                continue
            cells, errors = [*row.cells], {}
            for k in counts:
                cells[k], errors[k] = _parted(cells[k])
            # A number that is printed with no error is exact.
            cells += [[*errors[k], *["0"] * counts[k]][number] for k, number in added]
            yield row._replace(cells=cells)

    owners = {index: k for index, (k, _) in enumerate(added, len(table.names))}
    return replace(
        table,
        fields=(*table.fields, *fields),
        read_rows=rows,
        owners=table.owners | owners,
        added=len(added),
    )
