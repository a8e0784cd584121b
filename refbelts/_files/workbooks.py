"""Workbooks: xlsx, xls, xlsb and ods. calamine reads the values."""

import io
import math
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._files.cell_formats import (
    CellFormats,
    column_index,
    ods_formats,
    xls_formats,
    xlsb_formats,
    xlsx_formats,
)
from refbelts._files.cells import Exact, NoValue, Percentage, no_value, to_cell
from refbelts._files.input_file import InputFile
from refbelts._files.source import check_whole, first_bytes
from refbelts._files.table import Table
from refbelts._inputs.exact import shown

#: The start of a compound file, which holds an xls workbook or any encrypted one of Excel's.
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
#: By default LibreOffice keeps the saved values when it opens a file.
_RECALCULATE = (
    "open the workbook in a spreadsheet program, recalculate it (Ctrl+Shift+F9 in LibreOffice) "
    "and save it"
)


def is_workbook(path: Path, start: bytes) -> bool:
    """Whether a file is one of Excel's, old or new, or an OpenDocument file."""
    if start.startswith(b"PK\x03\x04") and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            parts = ("xl/", "content.xml", "encrypted-package")
            return any(name.startswith(parts) for name in archive.namelist())
    return start.startswith(_COMPOUND_FILE)


def workbook_table(source: InputFile) -> Table:
    """The sheet that --hdu names, or the one that has most of the wanted columns."""
    calamine = require("python_calamine", "excel")
    with source.parsing("workbook"):
        check_whole(source.name, source.path.stat().st_size)
        if first_bytes(source.path).startswith(_COMPOUND_FILE):
            formats = _compound_file_formats(source)
        else:
            formats = _archive_formats(source)
        with source.path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        grids, hidden = [], set()
        for number, about in enumerate(book.sheets_metadata, 1):
            if about.visible != calamine.SheetVisibleEnum.Visible:
                hidden.add(number)
            special = formats.setdefault(about.name, CellFormats())
            grids.append((about.name, _grid(book.get_sheet_by_name(about.name), special)))
    title, grid = source.choose_grid(grids, hidden)
    return _with_formats(source, source.grid_table(grid), formats[title])


def _password_error(source: InputFile) -> InputError:
    return InputError(f"{source.name} is protected by a password; save a copy without one")


def _compound_file_formats(source: InputFile) -> dict[str, CellFormats]:
    content = source.path.read_bytes()

    def has_stream(name: str) -> bool:
        return f"{name}\0".encode("utf-16-le") in content

    if has_stream("EncryptedPackage"):
        raise _password_error(source)
    is_document = has_stream("WordDocument") or has_stream("PowerPoint Document")
    if is_document and not has_stream("Workbook"):
        raise InputError(f"{source.name} is an Office document; save the table as CSV or xlsx")
    try:
        import xlrd

        return xls_formats(xlrd, source.path, io.StringIO())
    except Exception as error:
        # xlrd has one class of error, and the record FILEPASS follows the first one, BOF.
        if re.search(rb"\x09\x08\x10\x00.{16}(?:\x86\x00\x00\x00)?\x2f\x00", content, re.DOTALL):
            raise _password_error(source) from error
        # calamine may still read the values, or else it reports the damage.
        source.warn(
            f"{source.name}: xlrd cannot read the cell formats ({error}), so a cell that is "
            "shown as 20% is the plain number 0.2; save the workbook as xlsx"
        )
        return {}


def _archive_formats(source: InputFile) -> dict[str, CellFormats]:
    with zipfile.ZipFile(source.path) as archive:
        names = archive.namelist()
        check_whole(source.name, sum(entry.file_size for entry in archive.infolist()))
        if any(entry.flag_bits & 1 for entry in archive.infolist()):
            raise _password_error(source)
        manifest = "META-INF/manifest.xml"
        if manifest in names and b"encryption-data" in archive.read(manifest):
            raise _password_error(source)
        if "mimetype" in names and b"spreadsheet" not in archive.read("mimetype"):
            raise InputError(
                f"{source.name} is an OpenDocument file, but no spreadsheet; save the table as "
                "CSV or ods"
            )
        if "content.xml" in names:
            return ods_formats(archive)
        if "xl/workbook.bin" in names:
            return xlsb_formats(archive)
        _check_extent(source, archive)
        return xlsx_formats(archive)


def _check_extent(source: InputFile, archive: zipfile.ZipFile) -> None:
    """calamine holds every cell up to the farthest, and ends the process if memory runs out."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            height = width = 0
            for cell in re.finditer(rb'<c r="([A-Z]+)(\d+)"[^>/]*+>', archive.read(name)):
                height = max(height, int(cell[2]))
                width = max(width, column_index(cell[1].decode()) + 1)
            check_whole(source.name, values=height * width)


def _cell(value: Any) -> str:
    # A workbook has no integers, only doubles that are whole.
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return Exact("-0") if not value and math.copysign(1, value) < 0 else to_cell(int(value))
    return to_cell(value)


def _placeholders(formats: CellFormats) -> set[tuple[int, int]]:
    """Libraries such as XlsxWriter store 0 for every formula, and ask for a calculation."""
    if formats.needs_calculation and _all_formulas_are_zero(formats):
        return set(formats.formula_values)
    return set()


def _all_formulas_are_zero(formats: CellFormats) -> bool:
    return set(formats.formula_values.values()) == {"0"}


def _grid(sheet: Any, formats: CellFormats) -> list[list[str]]:
    """A sheet's cells, from its first row and from the first column that is in use."""
    blanks = {position: no_value(f"holds {error}") for position, error in formats.errors.items()}
    for position in formats.unsaved | _placeholders(formats):
        blanks[position] = no_value("is a formula with no saved value", _RECALCULATE)
    cells = {}
    if sheet.start:
        top, left = sheet.start
        for row, values in enumerate(sheet.to_python(), top):
            for column, value in enumerate(values, left):
                cell = _cell(value)
                if isinstance(cell, Exact) and (row, column) in formats.percentages:
                    cell = Percentage(cell)
                cells[row, column] = cell
        if sheet.width == 1 and not cells[sheet.start]:
            # The cell is in use, as one with a formula that xlwt wrote is, and may be an event.
            cells[sheet.start] = no_value("is empty")
    cells |= blanks
    if not cells:
        return []
    rows, columns = (range(min(each), max(each) + 1) for each in zip(*cells, strict=True))
    check_whole("the sheet", values=len(rows) * len(columns))
    formats.first_column = columns.start
    above: list[list[str]] = [[] for _ in range(rows.start)]
    return above + [[cells.get((row, column), "") for column in columns] for row in rows]


def _with_formats(source: InputFile, table: Table, formats: CellFormats) -> Table:
    """The table with the units and refusals that its cells' formats call for."""
    rows = [row for row in table if not row.fault]
    placeholders = _placeholders(formats)
    doubtful = formats.needs_calculation or _all_formulas_are_zero(formats)
    fields, percent_columns, refusals = list(table.fields), set(), {}
    for index, name in enumerate(table.names):
        cells = {(row.line - 1, formats.first_column + index): row.cells[index] for row in rows}
        numbers = {position for position, cell in cells.items() if isinstance(cell, Exact)}
        if numbers & formats.percentages:
            percent_columns.add(index)
        if numbers and numbers <= formats.percent_signs and not table.unit(index):
            fields[index] = fields[index]._replace(unit="%")
        if not placeholders.isdisjoint(cells):
            refusals[index] = (
                f"the formulas in the column {shown(name)} were never calculated, and 0 stands "
                f"in for their values; {_RECALCULATE}"
            )
        elif doubtful and any(formats.formula_values.get(position) == "0" for position in cells):
            source.warn(
                f"{source.name}: a formula in the column {shown(name)} has the value 0, and may "
                f"never have been calculated; to be sure, {_RECALCULATE}"
            )
    uncalculated = (
        isinstance(cell, NoValue) and cell.remedy == _RECALCULATE
        for row in rows
        for cell in row.cells
    )
    if any(uncalculated):
        source.warn(
            f"{source.name} has formulas with no saved value, which count as empty; {_RECALCULATE}"
        )
    if hidden := [row.line for row in rows if row.line - 1 in formats.hidden_rows]:
        source.warn(f"{source.name}: hidden rows, such as row {hidden[0]}, are read like the rest")
    return replace(
        table, fields=tuple(fields), percent_columns=frozenset(percent_columns), refusals=refusals
    )
