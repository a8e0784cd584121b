"""The list of known failures: case ids, with a reason each."""

import re
from collections.abc import Iterator
from pathlib import Path

from refbelts._base.errors import InputError
from refbelts._files.reader import Column, Hints
from refbelts._files.source import plain_file, read_text
from refbelts._inputs.exact import shown
from refbelts.validate._answers import parse_json, quoted
from refbelts.validate._results import ID, Warn, checked_rows, table_at

#: Where each entry stands, its id and its reason.
Entries = Iterator[tuple[str, str, object]]

_REASON = Column("the reason", ("reason",))
_ENTRY = re.compile(r"([^\s,;:#]+)[\s,;:#]*(.*)", re.DOTALL)
#: A line with cells of both names, and without the digits of an id.
_HEADER = re.compile(r"^(?!#)(?!.*-[0-9a-f]{12})(?=.*\bid\b).*\breason\b", re.I | re.M)


def read_known_failures(file: str, encoding: str | None, warn: Warn) -> dict[str, str]:
    """The reasons by id, from lines of an id and a reason, a table, or one JSON object."""
    with plain_file(file) as path:
        warnings: list[str] = []
        text = read_text(path, file, encoding, warnings.append)
        if text.lstrip().startswith(("{", "[")):
            entries = list(_members(text, file))
        elif _HEADER.search(text):
            warnings.clear()  # The reader of tables gives them again.
            entries = list(_rows(path, file, Hints(encoding), warn))
        else:
            entries = list(_lines(text))
    for message in warnings:
        warn(message)
    known: dict[str, str] = {}
    for place, identifier, reason in entries:
        where = f"{file}: {place}{shown(identifier)}"
        if not isinstance(reason, str) or not reason.strip():
            raise InputError(f"{where} has no reason; say after the id why the case fails")
        if quoted(identifier) in known:
            raise InputError(f"{where} is listed again; keep one entry")
        known[quoted(identifier)] = quoted(" ".join(reason.split()))
    return known


def _members(text: str, file: str) -> Entries:
    try:
        document = parse_json(text)
    except ValueError as error:
        raise InputError(f"{file} is not JSON: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f'{file} is not a JSON object; write it as {{"ID": "reason"}}')
    return (("", identifier, reason) for identifier, reason in document.items())


def _rows(path: Path, file: str, hints: Hints, warn: Warn) -> Entries:
    with table_at(path, file, [ID, _REASON], hints, warn) as table:
        identifier, reason = table.require(ID), table.require(_REASON)
        for row in checked_rows(table):
            yield f"{table.place(row)}: ", row.cells[identifier], row.cells[reason]


def _lines(text: str) -> Entries:
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line and not line.startswith("#"):
            match = _ENTRY.fullmatch(line)
            yield f"line {number}: ", match[1] if match else line, match and match[2]
