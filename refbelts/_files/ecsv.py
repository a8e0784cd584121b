"""ECSV, which needs no extra and no guess: its preamble states the delimiter, types and units."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import islice, takewhile

from refbelts._files.cells import RAGGED, Exact, Field, flattened, vector
from refbelts._files.hints import SPACE, Hints
from refbelts._files.layout import Layout
from refbelts._files.numbers import is_number
from refbelts._files.records import fields, is_comment, joined, words
from refbelts._files.rows import HASHED_ROW, checked_row
from refbelts._files.sample import Lines
from refbelts._files.table import Row, Table

_PAIR = re.compile(
    r"""(?:[{,] *|^ {2})(\w+):(?: +(?:'((?:[^']|'')*+)'|("(?:[^"\\]|\\.)*+")|([^,}\n]*)))?""", re.M
)
_ARRAY = re.compile(r"(\w+)\[(null|\d+(?:, ?\d+)*)\]")


def ecsv_table(lines: Lines, name: str, hints: Hints, warn: Callable[[str], None]) -> Table:
    """The table of an ECSV file. A row of empty cells is a row."""

    def preamble() -> Iterator[str]:
        texts = (text for _, text in lines() if text.strip())
        return (text[2:] for text in takewhile(lambda text: text.startswith("#"), texts))

    commas = any(re.fullmatch(r"""delimiter: *['"]?,['"]?\s*""", text) for text in preamble())
    delimiter = hints.delimiter or ("," if commas else SPACE)
    body = (line for line in lines() if line[1].strip() and not line[1].startswith("#"))
    start, header = next((line for line in body if line[0] >= (hints.header_line or 0)), (0, ""))
    names = (
        [word.text for word in words(header)] if delimiter == SPACE else fields(header, delimiter)
    )
    layout = Layout(delimiter, tuple(names), blanks="quotes")
    declared = declared_fields(preamble())[: len(names)]
    declared += [Field("")] * (len(names) - len(declared))
    columns = tuple(each._replace(name=name) for each, name in zip(declared, names, strict=True))
    arrays = [k for k, each in enumerate(columns) if each.shape]
    tell = cache(lambda number: warn(f"{name}: {HASHED_ROW.format(number)}"))

    def rows() -> Iterator[Row]:
        hashed = None
        for number, text in joined(islice(lines(), start, None), delimiter) if start else ():
            cells = layout.cut(text)
            if is_comment(text):
                if len(cells) == len(names) and any(map(is_number, cells)):
                    tell(hashed := hashed or number)
            elif text.strip():
                row = checked_row(name, (number, text), cells, layout)
                for index in arrays:
                    row.cells[index] = _array(row.cells[index])
                yield row

    return Table(name, columns, rows, "line", ".")


def _array(text: str) -> str:
    with suppress(ValueError, RecursionError):
        value = json.loads(text, parse_float=Exact, parse_int=Exact, parse_constant=Exact)
        return vector(flattened(value), text)
    return text


def declared_fields(lines: Iterable[str]) -> list[Field]:
    """The columns in the YAML that astropy writes of a table."""
    entries: list[str] = []
    inside = False
    for line in lines:
        if re.match(r"\w", line):
            inside = line.startswith("datatype:")
        elif inside and line.startswith("- "):
            entries.append("  " + line[2:])
        elif inside and entries:
            # An entry in braces may wrap anywhere. In a block, each key has a line.
            wrapped = entries[-1].startswith("  {") or line.startswith("   ")
            entries[-1] += " " + line.strip() if wrapped else "\n" + line
    return list(map(_field, entries))


def _field(entry: str) -> Field:
    values: dict[str, str] = {}
    for key, single, double, plain in _PAIR.findall(entry):
        text = single.replace("''", "'") or plain.strip()
        if double:
            text = double[1:-1]
            with suppress(ValueError):
                text = json.loads(re.sub(r"\\x(?=\w\w)", r"\\u00", double))
        values.setdefault(key, text)
    field = Field(values.get("name", ""), values.get("unit", ""), values.get("datatype", ""))
    if array := _ARRAY.fullmatch(values.get("subtype", "")):
        shape = RAGGED if array[2] == "null" else tuple(map(int, array[2].split(",")))
        return field._replace(datatype=array[1], shape=shape)
    return field
