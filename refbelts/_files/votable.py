"""VOTables, which astropy reads."""

import io
import re
import warnings
from collections.abc import Iterator
from xml.parsers import expat

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._base.numbers import parse_number
from refbelts._files.cells import RAGGED, Exact, Field, datatype_of, to_cell
from refbelts._files.input_file import InputFile
from refbelts._files.numbers import is_same_number
from refbelts._files.source import check_whole, read_whole
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import shown

_FIELD = re.compile(rb"""<(?:\w+:)?FIELD\s(?:[^>"']|"[^"]*"|'[^']*')*+>""")


def votable(source: InputFile) -> Table:
    """The table that --hdu names, or the one that has most of the wanted columns."""
    library = require("astropy.io.votable", "fits")
    content = read_whole(source.path, source.name)
    with source.parsing("VOTable"):
        truncation, texts = _inspect(content, source.name)
        if not re.search(rb"<(?:\w+:)?STREAM\b", content):
            content = _FIELD.sub(_with_any_length, content)
        # In a file older than version 1.3, astropy would read an empty integer as 0.
        content = re.sub(
            rb"""(VOTABLE\s[^>]*?version=["'])v?1\.[012]""", rb"\g<1>1.3", content, count=1
        )
        # It would also silently clip an integer that is out of range, or pad a short array.
        for code in ("W49", "W51", "E02"):
            warnings.simplefilter("error", getattr(library.exceptions, code))
        document = library.parse(io.BytesIO(content), verify="warn", invalid="exception")
        tables = dict(enumerate(document.iter_tables(), 1))
        if truncation and not tables:
            raise InputError(f"{source.name} holds no table, since {truncation}; run it again")
        names = {k: (t.name or "", [f.name for f in t.fields]) for k, t in tables.items()}
        chosen = source.choose(names)
        table = tables[chosen]
        columns = [table.array[key] for key in table.array.dtype.names or ()]
        fields = []
        for each, column in zip(table.fields, columns, strict=True):
            datatype, shape = datatype_of(column.dtype), column.shape[1:]
            if column.dtype == object and "char" not in each.datatype.lower():
                datatype, shape = datatype_of(column[0].dtype) if len(column) else "", RAGGED
            fields.append(Field(each.name, str(each.unit or ""), datatype, shape))

    is_matched = len(texts) == len(tables) and len(texts[chosen - 1]) == len(table.array)
    written = texts[chosen - 1] if is_matched else []

    def rows() -> Iterator[Row]:
        for number, values in enumerate(zip(*columns, strict=True), 1):
            cells = list(map(to_cell, values))
            # astropy takes a float through a double, and the text may have more digits.
            for k, text in enumerate(written[number - 1][: len(cells)] if written else ()):
                is_float = fields[k].datatype.startswith("float") and isinstance(cells[k], Exact)
                if is_float and parse_number(text) and not is_same_number(cells[k], text):
                    cells[k] = Exact(text.strip())
            yield Row(number, cells)

    return Table(
        source.name, tuple(fields), rows, decimal=source.hints.decimal, truncation=truncation
    )


def _with_any_length(field: re.Match[bytes]) -> bytes:
    """astropy cuts a string to the length that its FIELD declares, which by default is 1."""
    tag = field[0]
    if re.search(rb"""arraysize\s*=\s*["'][^"']*x""", tag):
        return tag
    unsized = re.sub(rb"""\sarraysize\s*=\s*["'][^"']*["']""", b"", tag)
    pattern = rb"""\sdatatype\s*=\s*["'](?:char|unicodeChar)["']"""
    resized, is_string = re.subn(pattern, rb'\g<0> arraysize="*"', unsized)
    return resized if is_string else tag


def _inspect(content: bytes, name: str) -> tuple[str, list[list[list[str]]]]:
    """Why rows are missing, if the server says so, and the text of each table's cells.

    DALI 1.1 (section 4.4) has QUERY_STATUS for that, and the cone search has Error.

    Rows that lie elsewhere, which astropy would fetch, are refused, and so are too many values.
    """
    values, truncation = 0, ""
    failure: list[str] = []
    in_failure = in_cell = False
    tables: list[list[list[str]]] = []
    cone_error = ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal values, truncation, in_failure, in_cell, cone_error
        values += 1
        check_whole(name, values=values)
        tag = tag.rpartition(":")[2].upper()
        if tag == "STREAM" and any(key.endswith("href") for key in attributes):
            raise InputError(f"{name} only links to its rows; give a VOTable that holds them")
        if tag in ("FITS", "PARQUET"):
            raise InputError(
                f"{name} is a VOTable with its rows in {tag}, a layout that is not supported; "
                "save it as TABLEDATA or BINARY2"
            )
        if tag == "TABLE":
            tables.append([])
        elif tag == "TR" and tables:
            tables[-1].append([])
        elif tag == "TD" and tables and tables[-1]:
            tables[-1][-1].append("")
            in_cell = True
        if tag not in ("INFO", "PARAM"):
            return
        value = attributes.get("value", "").strip().upper()
        label = attributes.get("name", attributes.get("ID", "")).upper()
        is_status = label == "QUERY_STATUS"
        if "ERROR" in (label, attributes.get("ID", "").upper()):
            cone_error = attributes.get("value", "") or "Error"
        if is_status and value == "ERROR":
            truncation, in_failure = "the query failed (QUERY_STATUS is ERROR)", True
        elif is_status and value == "OVERFLOW":
            truncation = "the server cut the query short (QUERY_STATUS is OVERFLOW)"
        elif value.startswith("TRUNCATED RESULT"):
            truncation = "the server cut the query short (truncated result)"

    def end(tag: str) -> None:
        nonlocal in_failure, in_cell
        in_failure = in_cell = False

    def text(data: str) -> None:
        if in_failure:
            failure.append(data)
        elif in_cell:
            tables[-1][-1][-1] += data

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.Parse(content, True)
    if cone_error and not any(tables) and not re.search(rb"<(?:\w+:)?STREAM\b", content):
        raise InputError(f"{name} holds no rows, since the query failed with {shown(cone_error)}")
    message = " ".join("".join(failure).split())[:200]
    return f"{truncation} with the message {message!r}" if message else truncation, tables
