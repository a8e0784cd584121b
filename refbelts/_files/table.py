"""A table as its readers' callers see it, whatever kind of file it came from."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from refbelts._base.errors import InputError
from refbelts._files.hints import Column, bracketed
from refbelts._files.numbers import UnclearMarkError, is_plain, number_text, proven_mark
from refbelts._numerics.exact import shown


class Row(NamedTuple):
    """One row. Its cells are text without the blanks around it."""

    line: int
    #: One for each column, and more only if there is a `fault`.
    cells: list[str]
    #: Why the cells cannot be trusted to stand in their columns, if they cannot.
    fault: str | None = None


@dataclass
class Table:
    """Column names and rows. Each loop over it reads the file afresh, so memory stays flat."""

    #: The file's name, for messages.
    name: str
    #: "1", "2", ... if the file has no header, and none at all if it is empty.
    names: tuple[str, ...]
    _rows: Callable[[], Iterator[Row]]
    #: The decimal mark, where the user or the format fixes it.
    _decimal: str | None = None
    _delimiter: str | None = None
    _unit: str = "line"
    #: The unit of each column, where the format has a place for one.
    _declared_units: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[Row]:
        return self._rows()

    def unit(self, index: int) -> str:
        """A column's unit, as declared or as in brackets after its name. It may be empty."""
        return "".join(self._declared_units[index : index + 1]) or bracketed(self.names[index])

    def find(self, column: Column) -> int | None:
        """A column's position. None if the user did not name it and it is not there."""
        chosen = column.chosen
        found = [k for k, name in enumerate(self.names) if name == chosen] or [
            k for k, name in enumerate(self.names) if column.answers_to(name)
        ]
        if len(found) > 1:
            choices = " and ".join(f"{shown(self.names[k])} (column {k + 1})" for k in found)
            remedy = f"give its name or number to {column.flag}" if column.flag else "rename one"
            raise InputError(f"{self.name}: {choices} could each be {column.meaning}; {remedy}")
        if found or chosen is None:
            return found[0] if found else None
        if re.fullmatch("[1-9][0-9]{0,5}", chosen) and int(chosen) <= len(self.names):
            return int(chosen) - 1
        raise self.lacks(f"{shown(chosen)}", f"give one of them to {column.flag}")

    def require(self, column: Column) -> int:
        """The position of a column that must be there."""
        index = self.find(column)
        if index is None:
            remedy = f"name it with {column.flag}" if column.flag else f"call it {column.names[0]}"
            raise self.lacks(f"for {column.meaning}", remedy)
        return index

    def lacks(self, what: str, remedy: str) -> InputError:
        """The error for a missing column, with the names that are there."""
        if not self.names:
            return InputError(f"{self.name} is empty; give a table with a column {what}")
        names = ", ".join(map(shown, self.names[:30])) + ", ..." * (len(self.names) > 30)
        return InputError(f"{self.name} has no column {what} among {names}; {remedy}")

    def place(self, row: Row, index: int | None = None) -> str:
        """Where a row or a cell is: "line 7, column 'n'"."""
        column = "" if index is None else f", column {shown(self.names[index] or index + 1)}"
        return f"{self._unit} {row.line}{column}"

    def number(self, row: Row, index: int) -> str:
        """A cell as exact text for `read_real`, or "nan", "inf" or "-inf".

        The `InputError` for any other cell, or for a row with a fault, starts with its place.
        """
        return self._read(row, index, row.cells[index])

    def numbers(self, row: Row, index: int) -> list[str]:
        """A cell that lists numbers: "0.2 5", "0,2; 5", "0.2, 5" or "[0.2,5]". It may be empty."""
        cell = row.cells[index]
        between = r"[\s,;]+" if cell.startswith("[") else r",?\s+|;"
        parts = [part for part in re.split(between, cell.strip("[]")) if part]
        if row.fault:
            raise InputError(f"{self.place(row)}: {row.fault}")
        return [self._read(row, index, part) for part in parts]

    def _read(self, row: Row, index: int, cell: str) -> str:
        if row.fault:
            raise InputError(f"{self.place(row)}: {row.fault}")
        if self._decimal != "," and is_plain(cell):
            return cell
        try:
            try:
                return number_text(cell, self._decimal)
            except UnclearMarkError as error:
                # A mark between thousands is never inferred: a wrong guess is off by 1000 times.
                # Spreadsheets of every locale save tabs, and by default end no decimal in a zero.
                doubtful = self._delimiter == "\t" and cell.endswith("0") and not any(self._marks)
                if doubtful or error.mark != self.decimal_mark(index):
                    raise
                return number_text(cell, error.mark)
        except InputError as error:
            raise InputError(f"{self.place(row, index)}: {error}") from None

    def decimal_mark(self, index: int) -> str | None:
        """The mark that a column shows, else the one that the file shows. None if both occur."""
        if self._decimal:
            return self._decimal
        usual = "," if self._delimiter == ";" else "."
        marks = self._marks[index] or set().union(*self._marks) or {usual}
        return next(iter(marks)) if len(marks) == 1 else None

    def comma_columns(self, numeric: Iterable[int]) -> set[int]:
        """The columns with decimal commas, given some that are known to hold numbers.

        Unless those or the delimiter speak for decimal commas, a cell such as 1,2 may be a list.
        """
        if self._decimal == "." or not (
            self._decimal == ","
            or self._delimiter == ";"
            or any("," in self._marks[index] for index in numeric)
        ):
            return set()
        return {index for index in range(len(self.names)) if self.decimal_mark(index) == ","}

    def tidied(self, row: Row, comma_columns: set[int]) -> list[str]:
        """A row to be copied: one cell a column, with decimal commas turned into points."""
        last = len(self.names) - 1
        cells = [*row.cells[:last], ",".join(row.cells[last:])]
        for index in () if row.fault else comma_columns:
            if "," in cells[index] and "#" not in cells[index]:
                with suppress(InputError):
                    cells[index] = number_text(cells[index], ",")
        return cells

    @cached_property
    def _marks(self) -> list[set[str]]:
        marks: list[set[str]] = [set() for _ in self.names]
        for row in self:
            for seen, cell in zip(marks, () if row.fault else row.cells, strict=False):
                news = "," not in seen if "," in cell else "." in cell and "." not in seen
                if news and (mark := proven_mark(cell)):
                    seen.add(mark)
        return marks
