"""The list of known failures: case ids, with a reason each."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from refbelts._base.errors import InputError
from refbelts._files.reader import Column, Hints
from refbelts._files.source import plain_file, read_text
from refbelts._inputs.exact import input_error, shown
from refbelts.golden import Suite
from refbelts.golden._inputs import Inputs, case_id
from refbelts.validate._answers import parse_json, printable, quoted
from refbelts.validate._results import ID, Warn, checked_rows, table_at

#: Where each entry stands, its id and its reason.
Entries = Iterator[tuple[str, str, object]]

_REASON = Column("the reason", ("reason",))
_ENTRY = re.compile(r"([^\s,;:#]+)[\s,;:#]*(.*)", re.DOTALL)
#: A table's header: a line with the words "id" and "reason", and without the digits of an id.
_HEADER = re.compile(r"^(?!#)(?!.*-[0-9a-f]{12})(?=.*\bid\b).*\breason\b", re.I | re.M)
#: One input in a reason, as `--save-failures` writes it: "n = 3" or "ratios = [1, 2.5]".
_INPUT = re.compile(r"\b(\w++) = (?:\[([^\[\]]*+)\]|(-?\d+(?:\.\d+)?(?:E[+-]\d+)?))")


def known_failures(
    given: str | os.PathLike[str] | Mapping[str, str] | None, encoding: str | None, warn: Warn
) -> dict[str, str]:
    """The reasons by id, from a file or a mapping."""
    if given is None:
        return {}
    if isinstance(given, str | os.PathLike):
        return _read(os.fspath(given), encoding, warn)
    if not isinstance(given, Mapping) or not all(
        isinstance(reason, str) and reason.strip() for reason in given.values()
    ):
        raise input_error("known_failures", given, "lacks a reason; give a file, or {id: reason}")
    return {printable(str(identifier)): printable(given[identifier]) for identifier in given}


def listed_inputs(suite: Suite, known: Mapping[str, str]) -> dict[str, Inputs]:
    """The inputs of those known failures whose reason gives them, by id.

    An id is a hash of its inputs, so they are taken only where they give that id.
    """
    listed: dict[str, Inputs] = {}
    for identifier, reason in known.items():
        given: dict[str, str | tuple[str, ...]] = {}
        for name, entries, number in _INPUT.findall(reason):
            given.setdefault(name, number or tuple(entries.replace(",", " ").split()))
        inputs = {name: given[name] for name in suite.inputs if name in given}
        if case_id(suite.name, inputs) == identifier:
            listed[identifier] = inputs
    return listed


def could_be_id(suite: str, text: str) -> bool:
    """Whether a text has the form of an id of this suite."""
    return bool(re.fullmatch(rf"{re.escape(suite)}-[0-9a-f]{{12}}", text))


def split_line(line: str) -> tuple[str, str] | None:
    """The id and the reason on a line, or None for a comment or a blank line."""
    line = line.strip()
    if not line or line.startswith("#"):
        return None
    match = _ENTRY.fullmatch(line)
    return (match[1], match[2]) if match else (line, "")


def _read(file: str, encoding: str | None, warn: Warn) -> dict[str, str]:
    """From lines of an id and a reason, a table, or one JSON object."""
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
        known[quoted(identifier)] = " ".join(reason.split())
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
    for number, line in enumerate(text.split("\n"), 1):
        if entry := split_line(line):
            yield f"line {number}: ", *entry
