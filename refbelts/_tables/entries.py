"""A file as a list of entries, each of which gives one row of results."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from refbelts._base.errors import InputError
from refbelts._files.cells import Field
from refbelts._files.table import Row, Table
from refbelts._models import MODELS
from refbelts._tables.values import Columns, Values, read_row, with_percent_signs


class Entry(NamedTuple):
    """A row of a catalogue, or a group of rows that are combined."""

    #: The row, or the first of the group.
    row: Row
    #: What the output shows of it.
    cells: list[str]
    #: Its inputs, or an error that starts with its place.
    values: Values | InputError
    #: How a message names a group.
    label: str = ""


@dataclass
class Entries:
    """The entries of a table. Each loop over them starts from the first."""

    table: Table
    model: str
    #: Where the table holds each input.
    columns: Columns
    #: The options, less any input that the entries now hold.
    settings: dict[str, Any]
    #: The columns of an entry's cells, and for each input its positions among them.
    fields: Sequence[Field]
    positions: Columns
    read: Callable[[], Iterator[Entry]] = ().__iter__
    length: int = 0
    #: For groups: the column that they share, and those whose cells agree within each group.
    by: int | None = None
    shared: Sequence[int] = ()

    @property
    def blind(self) -> bool:
        """Whether the table has no column for the observation."""
        return MODELS[self.model].inputs[0].name not in self.columns

    @property
    def noun(self) -> str:
        """What a message calls one entry."""
        return "row" if self.by is None else "group"


def single_rows(
    table: Table, model: str, columns: Columns, settings: dict[str, Any], keeps_units: bool
) -> Entries:
    """One entry for each row. `keeps_units` tells whether the output can declare a unit."""
    commas = table.comma_columns(k for indices in columns.values() for k in indices)

    def read() -> Iterator[Entry]:
        for row in table:
            cells = table.output_cells(row, commas)
            try:
                values = read_row(table, row, columns)
            except InputError as error:
                yield Entry(row, cells, error.with_traceback(None))
            else:
                yield Entry(
                    row, with_percent_signs(table, row, columns, cells, keeps_units), values
                )

    fields, length = table.fields[: table.width], sum(1 for _ in table)
    return Entries(table, model, columns, settings, fields, columns, read, length)
