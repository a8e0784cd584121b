"""A table as its readers' callers see it, whatever kind of file it came from."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from refbelts._base.errors import InputError
from refbelts._files.cells import Annotated, Exact, Field, Masked, NoValue, Vector
from refbelts._files.hints import Column, unit_in_brackets
from refbelts._files.numbers import (
    AmbiguousSeparatorError,
    certain_decimal_mark,
    is_plain,
    number_text,
)
from refbelts._files.source import check_whole
from refbelts._inputs.exact import shown

_LIMIT = re.compile("[<>≤≥]")


class Row(NamedTuple):
    """One row. Its cells are text without the blanks around it."""

    line: int
    #: One for each column, and more only if there is a `fault`.
    cells: list[str]
    #: Why the cells cannot be trusted to stand in their columns, if they cannot.
    fault: str | None = None

    @property
    def is_total(self) -> bool:
        """Whether it is labelled as the sum of the others."""
        return any(cell.lower().rstrip(":") in ("total", "totals", "sum") for cell in self.cells)


@dataclass
class Skipped:
    """The first lines that were skipped, though they may be rows whose values are missing."""

    #: One whose cells are all empty.
    cells: int | None = None
    #: An empty line between the values of a lone column.
    line: int | None = None


@dataclass
class Table:
    """Column names and rows. Each loop over it reads the file again, to save memory."""

    #: The file's name, for messages.
    name: str
    #: Named "1", "2", ... if the file has no header. There are none at all if it is empty.
    fields: tuple[Field, ...]
    read_rows: Callable[[], Iterator[Row]]
    #: What messages call a row.
    row_label: str = "row"
    #: The decimal mark of cells in text, where the user or the format fixes it.
    decimal: str | None = None
    #: The delimiter of a file that a spreadsheet may have saved, in any locale.
    delimiter: str | None = None
    skipped: Skipped = field(default_factory=Skipped)
    #: The columns in which a workbook shows numbers as percentages.
    percent_columns: frozenset[int] = frozenset()
    #: For each column that must not be used, the reason and the remedy.
    refusals: dict[int, str] = field(default_factory=dict)
    #: Why the file may lack some of its rows, if it says so itself.
    truncation: str = ""
    #: The columns that the caller may ask for.
    wanted: Sequence[Column] = ()
    #: For each column that is placed as an error, the column that it belongs to.
    owners: dict[int, int] = field(default_factory=dict)
    #: For the column -x of each symmetric error, its column +x.
    upper_sides: dict[int, int] = field(default_factory=dict)
    #: How many of the last columns are not the file's, but hold the errors within its cells.
    added: int = 0
    #: In a file from HEPData, the qualifiers of each variable, with its name under the key "".
    qualifiers: dict[int, dict[str, str]] | None = None
    #: A FITS table's keywords that describe its data, each with its value and comment.
    keywords: Sequence[tuple[str, object, str]] = ()

    @property
    def width(self) -> int:
        """How many columns the file has."""
        return len(self.fields) - self.added

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The columns' names."""
        return tuple(each.name for each in self.fields)

    @cached_property
    def headless(self) -> bool:
        """Whether the columns have only numbers for names."""
        return self.names[: self.width] == tuple(each.name for each in numbered(self.width))

    def __iter__(self) -> Iterator[Row]:
        # In whatever format, astropy may store the mask of a column beside it, under this name.
        masks = self._related_columns("{}.mask")
        return (_masked(row, masks) for row in self.read_rows()) if masks else self.read_rows()

    def _related_columns(self, form: str) -> dict[int, int]:
        """For each column that has one, the position of the column that is named after it."""
        positions = {name: index for index, name in enumerate(self.names)}
        named = ((k, form.format(name)) for k, name in enumerate(self.names))
        return {k: positions[name] for k, name in named if name in positions}

    @cached_property
    def _limit_flags(self) -> dict[int, int]:
        """VizieR and the journals keep the < of a limit in a column of its own."""
        return self._related_columns("l_{}")

    def unit(self, index: int) -> str:
        """A column's unit, as declared or as in brackets after its name. It may be empty."""
        return self.fields[index].unit or unit_in_brackets(self.names[index])

    def find(self, column: Column) -> int | None:
        """A column's position. None if the user did not name it and it is not there."""
        chosen = column.chosen
        found = [k for k, name in enumerate(self.names) if name == chosen] or [
            k for k, name in enumerate(self.names) if column.matches(name)
        ]
        if len(found) > 1:
            choices = " and ".join(f"{shown(self.names[k])} (column {k + 1})" for k in found)
            remedy = f"give its name or number to {column.flag}" if column.flag else "rename one"
            raise InputError(f"{self.name}: {choices} could each be {column.meaning}; {remedy}")
        if found or chosen is None:
            return found[0] if found else None
        if re.fullmatch("[1-9][0-9]{0,5}", chosen) and int(chosen) <= self.width:
            return int(chosen) - 1
        raise self.missing_column_error(f"{shown(chosen)}", f"give one of them to {column.flag}")

    def require(self, column: Column) -> int:
        """The position of a column that must be there, with one value in each row."""
        index = self.find(column)
        if index is None:
            remedy = f"name it with {column.flag}" if column.flag else f"call it {column.names[0]}"
            raise self.missing_column_error(f"for {column.meaning}", remedy)
        if index in self.refusals:
            raise InputError(f"{self.name}: {self.refusals[index]}")
        if (size := math.prod(self.fields[index].shape)) > 1:
            raise InputError(
                f"{self.name}: {shown(self.names[index])} is a vector column, with {size} values "
                f"in each row, but {column.meaning} is one number; give each a row of its own"
            )
        return index

    def missing_column_error(self, what: str, remedy: str) -> InputError:
        """The error for a missing column, with the names that are there."""
        if not self.names:
            return InputError(f"{self.name} is empty; give a table with a column {what}")
        names = ", ".join(map(shown, self.names[: min(self.width, 30)]))
        if self.width > 30:
            names += ", ..."
        if self._seems_transposed():
            remedy = f"if its quantities stand in rows, give --transpose; otherwise {remedy}"
        return InputError(f"{self.name} has no column {what} among {names}; {remedy}")

    def _seems_transposed(self) -> bool:
        """Whether the first column has wanted names, or several labels that hold one."""
        labels = [row.cells[0] for row in islice(self, 100)]
        parts = {word.lower() for label in labels for word in re.findall(r"\w\w+", label)}
        in_parts = sum(any(map(column.matches, parts)) for column in self.wanted)
        return in_parts > 1 or any(c.matches(k) for k in labels if k[1:] for c in self.wanted)

    def transposed(self) -> "Table":
        """The table with its rows as columns. The first cell of each row becomes its name."""
        rows = [] if self.headless else [list(self.names)]
        for row in self:
            if row.fault:
                raise InputError(f"{self.name}: {self.place(row)}: {row.fault}")
            rows.append(row.cells)
            check_whole(self.name, values=len(rows) * len(self.names))
        names, *columns = list(zip(*rows, strict=True)) or [()]

        def read_rows() -> Iterator[Row]:
            return (Row(number, list(cells)) for number, cells in enumerate(columns, 2))

        fields = tuple(map(Field, names))
        refusals = dict.fromkeys(range(len(names)), next(iter(self.refusals.values()), ""))
        table = Table(self.name, fields, read_rows, "the file's column", self.decimal)
        return replace(table, delimiter=self.delimiter, refusals=refusals if self.refusals else {})

    def place(self, row: Row, index: int | None = None) -> str:
        """Where a row or a cell is: "line 7, column 'n'"."""
        column = "" if index is None else f", column {shown(self.names[index] or index + 1)}"
        return f"{self.row_label} {row.line}{column}"

    def number(self, row: Row, index: int) -> str:
        """A cell as exact text for `read_real`, or "nan", "inf" or "-inf".

        The `InputError` for any other cell, or for a row with a fault, starts with its place.
        """
        if row.fault:
            raise InputError(f"{self.place(row)}: {row.fault}")
        cell = row.cells[index]
        if (flag := self._limit_flags.get(index)) is not None and _LIMIT.match(row.cells[flag]):
            raise InputError(
                f"{self.place(row, index)}: {shown(self.names[flag])} marks the cell as a limit; "
                "give the value that was measured"
            )
        if type(cell) in (str, Exact) and self.decimal != "," and is_plain(cell):
            return cell
        try:
            if isinstance(cell, Annotated):
                if cell.refusal:
                    raise InputError(cell.refusal)
                cell = cell.number
            if isinstance(cell, Vector):
                if len(cell.items) > 1:
                    raise InputError(f"the cell is a vector of {len(cell.items)} values; give one")
                cell = cell.items[0] if cell.items else ""
            if isinstance(cell, NoValue):
                raise InputError(f"the cell {cell.reason}; {cell.remedy}")
            if isinstance(cell, Masked):
                raise InputError("the cell is masked; give a number")
            if isinstance(cell, Exact):
                return number_text(cell, ".")
            try:
                return number_text(cell, self.decimal)
            except AmbiguousSeparatorError as error:
                # A thousands separator is never inferred: a wrong guess is off by a factor of 1000.
                # Among tabs, 1.200 may come from a spreadsheet in any locale, and a spreadsheet
                # would by default write the decimal as 1.2.
                doubtful = self.delimiter == "\t" and cell.endswith("0") and not any(self._marks)
                if doubtful or error.mark != self.decimal_mark(index):
                    raise
                return number_text(cell, error.mark)
        except InputError as error:
            raise InputError(f"{self.place(row, index)}: {error}") from None

    def decimal_mark(self, index: int) -> str | None:
        """The mark that a column shows, else the one that the file shows. None if both occur."""
        if self.decimal:
            return self.decimal
        usual = "," if self.delimiter == ";" else "."
        marks = self._marks[index] or set().union(*self._marks) or {usual}
        return next(iter(marks)) if len(marks) == 1 else None

    def comma_columns(self, numeric: Iterable[int]) -> set[int]:
        """The columns with decimal commas, given some that are known to hold numbers.

        Unless those or the delimiter point to decimal commas, a cell such as 1,2 may be a list.
        """
        if self.decimal == "." or not (
            self.decimal == ","
            or self.delimiter == ";"
            or any("," in self._marks[index] for index in numeric)
        ):
            return set()
        return {index for index in range(len(self.names)) if self.decimal_mark(index) == ","}

    def output_cells(self, row: Row, comma_columns: set[int]) -> list[str]:
        """A row to be copied: one cell a column, with decimal commas turned into points."""
        cells = row.cells[: len(row.cells) - self.added]
        if row.fault:
            return [*cells[: self.width - 1], ",".join(cells[self.width - 1 :])]
        for index in comma_columns & set(range(self.width)) if comma_columns else ():
            cell = cells[index]
            if isinstance(cell, Annotated):
                cells[index] = cell.replace(".", "").replace(",", ".") if "," in cell else cell
            marked = "," in cell or (self.decimal == "," and "." in cell)
            if marked and type(cell) is str and "#" not in cell:
                with suppress(InputError):
                    cells[index] = number_text(cell, ",")
        return cells

    @cached_property
    def _marks(self) -> list[set[str]]:
        marks: list[set[str]] = [set() for _ in self.names]
        for row in self:
            for seen, cell in zip(marks, () if row.fault else row.cells, strict=False):
                cell = cell.number if isinstance(cell, Annotated) else cell
                news = "," not in seen if "," in cell else "." in cell and "." not in seen
                if news and type(cell) is str and (mark := certain_decimal_mark(cell)):
                    seen.add(mark)
        return marks


def numbered(width: int) -> tuple[Field, ...]:
    """The columns of a table that has no header."""
    return tuple(Field(str(k + 1)) for k in range(width))


def _masked(row: Row, masks: dict[int, int]) -> Row:
    cells = [*row.cells]
    for index, mask in masks.items():
        flags = getattr(cells[mask], "items", cells[mask : mask + 1])
        if len(flags) == 1 and flags[0].lower() in ("true", "t", "1"):
            cells[index] = Masked(cells[index])
    return row._replace(cells=cells)
