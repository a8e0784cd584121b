"""Tables in JSON: every orientation that pandas writes, and our own output."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from refbelts._base.errors import InputError
from refbelts._files.cells import Exact, Field, to_cell
from refbelts._files.input_file import InputFile
from refbelts._files.other_kinds import check_json_kind
from refbelts._files.source import check_whole
from refbelts._files.table import Row, Table, numbered
from refbelts._inputs.exact import shown

#: A title or a header may start with a bracket too, but not like this.
_START = re.compile(r'\s*+(?:\{\s*+["}]|\[\s*+(?:[\[{"\]]|(?:null|NaN|[-\d.eE+]++)\s*+[,\]]))')
#: Lines that no JSON has, and that people put around it.
_AROUND = re.compile(r"^[ \t]*(?:```|//|#).*", re.MULTILINE)
_NEXT = re.compile(r"\S")

#: The columns' names, or None if they have none, and the rows.
Grid = tuple[Sequence[Any] | None, Sequence[Sequence[Any]]]


def is_json(start: str) -> bool:
    """Whether a text starts as JSON, and not just with a title in JSON above other rows."""
    start = _AROUND.sub("", start).lstrip()
    with suppress(ValueError, RecursionError):
        after = _NEXT.search(start, json.JSONDecoder(parse_int=str).raw_decode(start)[1])
        if after and after[0] not in "[{":
            return False
    return _START.match(start) is not None


def json_table(source: InputFile) -> Table:
    """The table in a JSON file."""
    text = _AROUND.sub("", source.text())
    documents: list[Any] = []
    decoder = json.JSONDecoder(
        parse_float=Exact,
        parse_int=Exact,
        parse_constant=Exact,
        object_pairs_hook=partial(_unique_members, source.name),
    )
    with source.parsing("JSON file"):
        place = 0
        while start := _NEXT.search(text, place):
            document, place = decoder.raw_decode(text, start.start())
            documents.append(document)
        check_json_kind(source.name, documents[0])
        names, rows = _grid(documents if len(documents) > 1 else documents[0], source)
        width = len(rows[0] if names is None else names) if rows or names else 0
        if any(len(row) != width for row in rows):
            raise _no_table(source, "its rows differ in length")
        cells = [[_cell(value) for value in row] for row in rows]
    fields = numbered(width) if names is None else tuple(Field(to_cell(name)) for name in names)
    # Quotes make a string, whatever it holds.
    strings = [{type(row[k]) for row in rows} - {type(None)} == {str} for k in range(width)]
    fields = tuple(
        field._replace(datatype="string") if is_string else field
        for field, is_string in zip(fields, strings, strict=True)
    )

    def each() -> Iterator[Row]:
        return (Row(number, row) for number, row in enumerate(cells, 1))

    return Table(source.name, fields, each, decimal=source.hints.decimal)


def _unique_members(name: str, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"{name}: an object has the key {shown(key)} twice; keep one")
    return members


def _no_table(source: InputFile, reason: str) -> InputError:
    return InputError(
        f"{source.name} is JSON, but no table, since {reason}; give a list of rows or of columns"
    )


def _cell(value: Any) -> str:
    return json.dumps(value) if isinstance(value, dict) else to_cell(value)


def _all(kind: type, values: Any) -> bool:
    return all(isinstance(value, kind) for value in values)


def _grid(document: Any, source: InputFile) -> Grid:
    if isinstance(document, list):
        if document and _all(dict, document):
            return _records(document)
        return None, document if _all(list, document) else [[value] for value in document]
    data = document.get("data")
    if isinstance(data, list) and document.keys() <= {"data", "index", "columns", "name", "schema"}:
        names, rows = _grid(data, source)
        if "schema" in document and not rows:
            names = [each["name"] for each in document["schema"]["fields"]]
        if not isinstance(name := document.get("name"), list):
            return _indexed(
                document.get("index"), document.get("columns", name and [name]) or names, rows
            )
    if "format" in document and isinstance(document.get("rows"), list):
        return _records(document["rows"])
    values = list(document.values())
    if _all(list, values):
        if len(set(map(len, values))) > 1:
            raise _no_table(source, "its lists differ in length")
        return list(document), list(zip(*values, strict=True))
    if _all(dict, values):
        return _nested(document, source)
    if all(map(str.isdigit, document)):
        return None, [[value] for value in values]
    if any(isinstance(value, dict | list) for value in values):
        raise _no_table(source, "it mixes lists, objects and single values")
    return _records([document])


def _records(records: list[dict[str, Any]]) -> tuple[list[str], list[list[Any]]]:
    names = list({key: None for record in records for key in record})
    check_whole("the table", values=len(names) * len(records))
    return names, [[record.get(name) for name in names] for record in records]


def _nested(document: dict[str, dict[str, Any]], source: InputFile) -> Grid:
    """Objects within an object are its columns or its rows, and the keys must show which."""
    outer, (inner, parts) = list(document), _records(list(document.values()))

    def evidence(names: list[str], index: list[str]) -> tuple[bool, bool]:
        wanted = any(column.matches(name) for column in source.wanted for name in names)
        return all(map(str.isdigit, index)), wanted

    as_columns, as_rows = evidence(outer, inner), evidence(inner, outer)
    if as_columns == as_rows:
        raise InputError(
            f"{source.name}: its outer keys may name columns or rows; write it as a list of rows, "
            'as pandas does with orient="records"'
        )
    if as_columns > as_rows:
        return _indexed(inner, outer, list(zip(*parts, strict=True)))
    return _indexed(outer, inner, parts)


def _indexed(index: Any, names: Sequence[Any] | None, rows: Sequence[Sequence[Any]]) -> Grid:
    """An index that is more than the rows' numbers is kept as a first column."""
    if names is None or index is None or index == list(map(str, range(len(rows)))):
        return names, rows
    return ["", *names], [[label, *row] for label, row in zip(index, rows, strict=True)]
