"""What a workbook says of its cells besides their values, which is all that calamine gives.

A percentage, an error such as #DIV/0! and a formula that was never calculated look like a plain
number or an empty cell unless these are known.
"""

import posixpath
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

#: A row and a column, both counted from 0.
Position = tuple[int, int]

#: The number formats with a percent sign that Excel has built in, by their index.
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
#: In a number format: quoted text, an escaped character, padding, or a colour or currency.
_LITERAL_TEXT = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
#: The errors of the binary formats, by their code.
_ERROR_NAMES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


@dataclass
class CellFormats:
    """The special cells of one sheet."""

    #: Numbers that are shown multiplied by 100: 0.2 as 20%.
    percentages: set[Position] = field(default_factory=set)
    #: Numbers that are shown as they are, with a percent sign after them: 20 as 20%.
    percent_signs: set[Position] = field(default_factory=set)
    errors: dict[Position, str] = field(default_factory=dict)
    #: Formulas that have no saved value.
    unsaved: set[Position] = field(default_factory=set)
    #: The saved values of the other formulas.
    formula_values: dict[Position, str] = field(default_factory=dict)
    #: Whether the workbook asks to be calculated when it is opened.
    needs_calculation: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    #: The first column that is in use, from which the table's columns are counted.
    first_column: int = 0

    def add_number_format(self, position: Position, code: str) -> None:
        """Record a cell if its number format, such as 0.0%, shows a percent sign."""
        if "%" not in code:
            return
        if "%" in _LITERAL_TEXT.sub("", code):
            self.percentages.add(position)
        elif "%" in re.sub(r"[_*].", "", code):
            self.percent_signs.add(position)


def _local_name(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_local_name(name): value for name, value in element.attrib.items()}


def _related_parts(archive: ZipFile, workbook: str) -> dict[str, str]:
    """The names in the archive of a workbook's sheets and styles, by their relationship ids."""
    parts = {}
    for link in ElementTree.fromstring(archive.read(f"xl/_rels/{workbook}.rels")):
        target = posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))
        parts[link.attrib["Id"]] = target.lstrip("/")
    return parts


def xlsx_formats(archive: ZipFile) -> dict[str, CellFormats]:
    """The special cells of each sheet of an xlsx file (ECMA-376, part 1, section 18)."""
    codes: list[str] = []
    if "xl/styles.xml" in archive.namelist():
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
        known = _BUILT_IN_FORMATS | {
            int(each.attrib["numFmtId"]): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        indices = (int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf"))
        codes = [known.get(index, "") for index in indices]
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    recalculates = any(
        each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr")
    )
    parts, sheets = _related_parts(archive, "workbook.xml"), {}
    for sheet in map(_attributes, book.iterfind("{*}sheets/{*}sheet")):
        if parts.get(sheet["id"]) in archive.namelist():
            with archive.open(parts[sheet["id"]]) as stream:
                sheets[sheet["name"]] = _xlsx_sheet(stream, codes, recalculates)
    return sheets


def column_index(letters: str) -> int:
    """The position of a spreadsheet's column.

    >>> column_index("A"), column_index("AB")
    (0, 27)
    """
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(letters[::-1])) - 1


def _array_extent(cell: ElementTree.Element) -> Iterator[tuple[range, range]]:
    """The rows and columns that a cell's array formula fills, if it has one."""
    for formula in cell.iterfind("{*}f[@t='array']"):
        if corners := re.fullmatch(r"([A-Z]+)(\d+):([A-Z]+)(\d+)", formula.get("ref", "")):
            left, top, right, bottom = corners.groups()
            columns = range(column_index(left), column_index(right) + 1)
            yield range(int(top) - 1, int(bottom)), columns


def _xlsx_sheet(stream: Any, codes: list[str], recalculates: bool) -> CellFormats:
    formats, row = CellFormats(needs_calculation=recalculates), -1
    # Only the first cell of an array formula holds the formula, and it names the others.
    arrays: list[tuple[range, range]] = []
    for _, element in ElementTree.iterparse(stream):
        if _local_name(element.tag) != "row":
            continue
        # A row or a cell that gives no reference follows the one before it.
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in ("1", "true"):
            formats.hidden_rows.add(row)
        arrays = [(rows, columns) for rows, columns in arrays if row in rows]
        for cell in element.iterfind("{*}c"):
            letters = cell.get("r", "").rstrip("0123456789").upper()
            column = column_index(letters) if letters else column + 1
            position, style = (row, column), int(cell.get("s") or 0)
            children = {_local_name(child.tag): child.text or "" for child in cell}
            value = children.get("v", "")
            if "f" in children:
                arrays += _array_extent(cell)
            is_formula = "f" in children or any(column in columns for _, columns in arrays)
            if cell.get("t") == "e":
                formats.errors[position] = value
            elif is_formula and not value and cell.get("t") not in ("str", "inlineStr"):
                formats.unsaved.add(position)
            elif is_formula and value:
                formats.formula_values[position] = value
            if value and style < len(codes):
                formats.add_number_format(position, codes[style])
        element.clear()
    return formats


def ods_formats(archive: ZipFile) -> dict[str, CellFormats]:
    """The special cells of each sheet of an OpenDocument spreadsheet."""
    sheets: dict[str, CellFormats] = {}
    formats, row = CellFormats(), 0
    with archive.open("content.xml") as stream:
        for _, element in ElementTree.iterparse(stream):
            tag = _local_name(element.tag)
            if tag == "table":
                sheets[_attributes(element).get("name", "")] = formats
                formats, row = CellFormats(), 0
            elif tag == "table-row":
                given = _attributes(element)
                rows = range(row, row + int(given.get("number-rows-repeated", 1)))
                if given.get("visibility", "visible") != "visible":
                    formats.hidden_rows.add(row)
                _add_ods_row(formats, element, rows)
                row = rows.stop
                element.clear()
    return sheets


def _add_ods_row(formats: CellFormats, element: ElementTree.Element, rows: range) -> None:
    columns = range(0)
    for cell in element:
        given, text = _attributes(cell), "".join(cell.itertext()).strip()
        repeats = int(given.get("number-columns-repeated", 1))
        columns = range(columns.stop, columns.stop + repeats)
        if "formula" in given and "value" in given:
            formats.formula_values[rows.start, columns.start] = given["value"]
        positions = ((row, column) for row in rows for column in columns)
        # Older programs store the value 0 for an error, which only the text then shows.
        if ("formula" in given and re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", text)) or given.get(
            "value-type"
        ) == "error":
            formats.errors.update(dict.fromkeys(positions, text))
        elif "formula" in given and "value-type" not in given and not len(cell):
            formats.unsaved.update(positions)
        elif given.get("value-type") == "percentage":
            formats.percentages.update(positions)
        elif given.get("value-type") == "float" and text.endswith("%"):
            formats.percent_signs.update(positions)


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record starts with its type and its size, in groups of 7 bits (MS-XLSB, 2.1.4)."""
    offset = 0
    while offset < len(data):
        numbers = []
        for _ in range(2):
            number = shift = 0
            more = True
            while more:
                number |= (data[offset] & 0x7F) << shift
                more = data[offset] >= 0x80
                offset, shift = offset + 1, shift + 7
            numbers.append(number)
        kind, size = numbers
        yield kind, data[offset : offset + size]
        offset += size


def _xlsb_string(record: bytes, start: int) -> tuple[str, int]:
    """A string in a record, and the offset after it."""
    end = start + 4 + 2 * struct.unpack_from("<I", record, start)[0]
    return record[start + 4 : end].decode("utf-16-le", "replace"), end


def xlsb_formats(archive: ZipFile) -> dict[str, CellFormats]:
    """The special cells of each sheet of an xlsb file."""
    row_header, number_format, cell_style, sheet_entry, cell_styles_begin = 0, 44, 47, 156, 617
    error_cells, number_cells = (3, 11), (2, 5, 9)
    known, codes = dict(_BUILT_IN_FORMATS), list[str]()
    styles = archive.read("xl/styles.bin") if "xl/styles.bin" in archive.namelist() else b""
    for kind, record in _xlsb_records(styles):
        if kind == number_format:
            known[struct.unpack_from("<H", record)[0]] = _xlsb_string(record, 2)[0]
        elif kind == cell_styles_begin:
            codes.clear()
        elif kind == cell_style:
            codes.append(known.get(struct.unpack_from("<H", record, 2)[0], ""))
    parts, sheets = _related_parts(archive, "workbook.bin"), {}
    for kind, entry in _xlsb_records(archive.read("xl/workbook.bin")):
        if kind != sheet_entry:
            continue
        link, end = _xlsb_string(entry, 8)
        formats = sheets[_xlsb_string(entry, end)[0]] = CellFormats()
        row = 0
        for kind, record in _xlsb_records(archive.read(parts[link]) if link in parts else b""):
            index, style = int.from_bytes(record[:4], "little"), record[4:7]
            if kind == row_header:
                row = index
            elif kind in error_cells:
                formats.errors[row, index] = _ERROR_NAMES.get(record[8], "#N/A")
            elif kind in number_cells and (k := int.from_bytes(style, "little")) < len(codes):
                formats.add_number_format((row, index), codes[k])
    return sheets


def xls_formats(xlrd: Any, path: Path, log: Any) -> dict[str, CellFormats]:
    """The special cells of each sheet of an xls file, which the module xlrd reads."""
    book = xlrd.open_workbook(
        file_contents=path.read_bytes(), formatting_info=True, ragged_rows=True, logfile=log
    )
    sheets = {}
    for sheet in book.sheets():
        formats = sheets[sheet.name] = CellFormats()
        formats.hidden_rows.update(row for row, info in sheet.rowinfo_map.items() if info.hidden)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    formats.errors[row, column] = _ERROR_NAMES.get(cell.value, "#N/A")
                elif cell.ctype == xlrd.XL_CELL_NUMBER:
                    code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
                    formats.add_number_format((row, column), code or "")
    return sheets
