"""The list of known failures: case ids, with a reason each."""

import re
from collections.abc import Iterator

from refbelts._errors import InputError
from refbelts._files.records import fields
from refbelts._files.source import plain_file
from refbelts._numerics.exact import shown
from refbelts._validate.answers import parse_json, quoted
from refbelts._validate.results import Warn, read_text

_ENTRY = re.compile(r'"?([^\s,;:"#]*)"?([\s,;:#]*)(.*)', re.DOTALL)


def read_known_failures(file: str, encoding: str | None, warn: Warn) -> dict[str, str]:
    """The reasons by id, from lines of an id and a reason, or from one JSON object."""
    with plain_file(file) as path:
        text = read_text(path, file, encoding, warn)
    known: dict[str, str] = {}
    entries = _members(text, file) if text.lstrip().startswith(("{", "[")) else _lines(text)
    for place, identifier, reason in entries:
        where = f"{file}: {place}{shown(identifier)}"
        if not isinstance(reason, str) or not reason.strip():
            raise InputError(f"{where} has no reason; say after the id why the case fails")
        if quoted(identifier) in known:
            raise InputError(f"{where} is listed again; keep one entry")
        known[quoted(identifier)] = quoted(reason.strip())
    return known


def _members(text: str, file: str) -> Iterator[tuple[str, str, object]]:
    try:
        document = parse_json(text)
    except ValueError as error:
        raise InputError(f"{file} is not JSON: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f'{file} is not a JSON object; write it as {{"ID": "reason"}}')
    return (("", identifier, reason) for identifier, reason in document.items())


def _lines(text: str) -> Iterator[tuple[str, str, object]]:
    for number, line in enumerate(text.split("\n"), 1):
        match = _ENTRY.fullmatch(line.strip())
        assert match, "each part of the pattern may be empty"
        identifier, between, reason = match.groups()
        if reason.startswith('"') and between in (",", ";", "\t"):
            reason = between.join(filter(None, fields(reason, between)))
        comment = not identifier and (between.startswith("#") or not reason)
        if not comment and identifier.lower() not in ("id", "sep="):
            yield f"line {number}: ", identifier, reason
