"""ECSV, which needs no extra and no guess: its preamble states the delimiter, types and units."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import islice, takewhile
from textwrap import dedent
from typing import Any

from refbelts._files.cells import RAGGED, Exact, Field, flattened, vector
from refbelts._files.hints import SPACE, Hints
from refbelts._files.layout import Layout
from refbelts._files.numbers import is_number
from refbelts._files.records import fields, is_comment, join_quoted_lines, words
from refbelts._files.rows import COMMENTED_ROW_WARNING, checked_row
from refbelts._files.sample import Lines
from refbelts._files.table import Row, Table

_ARRAY = re.compile(r"(\w+)\[(null|\d+(?:, ?\d+)*)\]")


def ecsv_table(lines: Lines, name: str, hints: Hints, warn: Callable[[str], None]) -> Table:
    """The table of an ECSV file. A row of empty cells is a row."""
    comments = takewhile(
        lambda text: text.startswith("#"), (text for _, text in lines() if text.strip())
    )
    # The first line gives the version, and ## starts a comment within the YAML.
    texts = (text[1:] for text in islice(comments, 1, None))
    yaml_header = read_yaml_header(text for text in texts if not text.startswith("#"))
    body = (line for line in lines() if line[1].strip() and not line[1].startswith("#"))
    start, header = next((line for line in body if line[0] >= (hints.header_line or 0)), (0, ""))
    if yaml_header is None:
        warn(f"{name}: the ECSV header is not valid YAML, so any units in it are not checked")
        commas = "," in header
    else:
        commas = yaml_header.get("delimiter") == ","
    delimiter = hints.delimiter or ("," if commas else SPACE)
    names = (
        [word.text for word in words(header)] if delimiter == SPACE else fields(header, delimiter)
    )
    layout = Layout(delimiter, tuple(names), blanks="quotes")
    declared = declared_fields(yaml_header)[: len(names)]
    by_name = {each.name: each for each in declared}
    if sorted(by_name) == sorted(names):
        declared = [by_name[name] for name in names]
    declared += [Field("")] * (len(names) - len(declared))
    columns = tuple(each._replace(name=name) for each, name in zip(declared, names, strict=True))
    arrays = [k for k, each in enumerate(columns) if each.shape]
    warn_once = cache(lambda number: warn(f"{name}: {COMMENTED_ROW_WARNING.format(number)}"))

    def rows() -> Iterator[Row]:
        commented_row = None
        for number, text in (
            join_quoted_lines(islice(lines(), start, None), delimiter) if start else ()
        ):
            cells = layout.split(text)
            if is_comment(text):
                if len(cells) == len(names) and any(map(is_number, cells)):
                    warn_once(commented_row := commented_row or number)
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


def read_yaml_header(lines: Iterable[str]) -> dict[str, Any] | None:
    """The YAML in which astropy describes a table, or None if it is not valid."""
    import yaml

    lines = list(lines)
    # A slip in the free-form metadata, which comes last, should not lose the columns' units.
    before_meta = takewhile(lambda line: not line.startswith((" meta:", " schema:")), lines)
    for part in (lines, before_meta):
        with suppress(yaml.YAMLError, RecursionError):
            # This loader builds only strings, lists and dictionaries, whatever the tags ask for.
            header = yaml.load(dedent("\n".join(part)), yaml.BaseLoader)
            if isinstance(header, dict):
                return header
    return None


def declared_fields(header: dict[str, Any] | None) -> list[Field]:
    """The columns that such a header declares."""
    entries = header.get("datatype") if header else None
    return list(map(_field, entries)) if isinstance(entries, list) else []


def declared_units(lines: Iterable[str]) -> dict[str, str]:
    """The unit of each column, by the YAML that astropy may store in a FITS or Parquet file."""
    return {field.name: field.unit for field in declared_fields(read_yaml_header(lines))}


def _value(entry: Any, key: str) -> Any:
    """A key's value in a mapping, or in those that YAML's key << merges into it."""
    pending, seen = [entry], set()
    while pending:
        each = pending.pop()
        if id(each) in seen:
            continue
        seen.add(id(each))
        if isinstance(each, dict):
            if key in each:
                return each[key]
            merged = each.get("<<")
            pending += reversed(merged) if isinstance(merged, list) else [merged]
    return None


def _field(entry: Any) -> Field:
    def text(key: str) -> str:
        value = _value(entry, key)
        if key == "unit" and isinstance(value, dict):
            value = value.get("unit")
        is_null = key != "name" and value in ("null", "~")
        return value if isinstance(value, str) and not is_null else ""

    field = Field(text("name"), text("unit"), text("datatype"))
    if array := _ARRAY.fullmatch(text("subtype")):
        shape = RAGGED if array[2] == "null" else tuple(map(int, array[2].split(",")))
        return field._replace(datatype=array[1], shape=shape)
    return field
