"""Parse a golden file, and say plainly what is wrong with one that is damaged."""

import json
import os
import re
from pathlib import Path
from typing import Any, TypeVar

from refbelts._base.errors import InputError
from refbelts._files.source import read_whole
from refbelts._inputs.exact import shown
from refbelts.golden._inputs import LISTS, case_id
from refbelts.golden._model import FORMAT, Case, Suite

T = TypeVar("T")

_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][+-]?\d{1,6})?", re.ASCII)
_KINDS = {str: "a string", int: "a whole number", list: "a list", dict: "an object"}


class FormatError(Exception):
    """What is wrong inside a file, for the caller to put beside the file's name."""


def read(path: str | os.PathLike[str]) -> Suite:
    """Read a suite from any file in the golden format.

    Its layout and ids are checked. Only `load` also checks a file against its checksum.

    Parameters
    ----------
    path : str or path-like
        A golden file, such as your own copy or a JSON export.

    Returns
    -------
    Suite
        The suite's definition and all its cases.

    Raises
    ------
    InputError
        If the file cannot be read, is damaged, or is of a newer format.

    Examples
    --------
    >>> read("no-such-file.json")
    Traceback (most recent call last):
    refbelts.InputError: no-such-file.json cannot be read: No such file or directory
    """
    return parse(read_bytes(path), path)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's content, or an error of ours."""
    try:
        return read_whole(Path(path), str(path))
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from error


def damaged_file_error(path: object, fault: object) -> InputError:
    """The error for a damaged file."""
    return InputError(f"{path} is damaged: {fault}; copy it again, or reinstall refbelts")


def parse(content: bytes, path: object) -> Suite:
    """The suite that `content` holds."""
    try:
        return _suite(parse_json(content, path))
    except FormatError as fault:
        raise damaged_file_error(path, fault) from None


def parse_json(content: bytes, path: object) -> dict[str, Any]:
    """The JSON object in `content`, if it is of a format that this release knows."""
    try:
        document: dict[str, Any] = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise FormatError(f"it is not JSON ({error})") from None
    version = member(document, "format", int, "the file")
    if version > FORMAT:
        raise InputError(
            f"{path} has format {shown(version)}, and this release reads format {FORMAT}; "
            "upgrade refbelts"
        )
    if version < 1:
        raise FormatError(f"there is no format {shown(version)}")
    return document


def member(holder: object, key: str, kind: type[T], place: str) -> T:
    """A member of a JSON object, which must be there and of the right kind."""
    if not isinstance(holder, dict) or key not in holder:
        raise FormatError(f"{place} has no {shown(key)}")
    value = holder[key]
    if kind is int and type(value) is float and value.is_integer():
        # To JSON and to the schema, 1.0 is the integer 1.
        value = int(value)
    if type(value) is not kind:
        raise FormatError(f"{shown(key)} of {place} is not {_KINDS[kind]}")
    return value


def _suite(document: dict[str, Any]) -> Suite:
    place = "the file"
    name, definition = (member(document, key, str, place) for key in ("suite", "definition"))
    digits = member(document, "digits", int, place)
    if digits < 1:
        raise FormatError("'digits' is not positive")
    inputs, outputs = (_strings(document, key, place) for key in ("inputs", "outputs"))
    if not inputs or not outputs:
        raise FormatError("it names no inputs or no outputs")
    meanings = member(document, "tags", dict, place)
    tags = {tag: member(meanings, tag, str, "'tags'") for tag in meanings}
    header = Suite(name, definition, digits, inputs, outputs, tags, ())
    cases: dict[str, Case] = {}
    for number, entry in enumerate(member(document, "cases", list, place), 1):
        case = _case(header, entry, f"case {number}")
        if cases.setdefault(case.id, case) is not case:
            raise FormatError(f"case {number} repeats an earlier id")
    return Suite(name, definition, digits, inputs, outputs, tags, tuple(cases.values()))


def _case(suite: Suite, entry: Any, place: str) -> Case:
    identifier = member(entry, "id", str, place)
    inputs = _numbers(entry, "inputs", suite.inputs, place)
    expected = _numbers(entry, "expected", suite.outputs, place)
    is_null = entry.get("binary64", "absent") is None
    binary64 = None if is_null else _numbers(entry, "binary64", suite.outputs, place)
    tags = _strings(entry, "tags", place)
    if identifier != case_id(suite.name, inputs):
        raise FormatError(f"the id of {place} is not that of its suite and inputs")
    if not set(tags) <= set(suite.tags):
        raise FormatError(f"{place} has a tag that the file does not explain")
    if member(entry, "evidence", str, place) not in ("enclosed", "cross-checked"):
        raise FormatError(f"'evidence' of {place} is neither enclosed nor cross-checked")
    edition = member(entry, "edition", int, place) if "edition" in entry else 1
    evidence = entry["evidence"]
    return Case(identifier, suite.name, inputs, expected, binary64, tags, evidence, edition)


def _strings(holder: object, key: str, place: str) -> tuple[str, ...]:
    values = member(holder, key, list, place)
    if not all(isinstance(value, str) for value in values):
        raise FormatError(f"{shown(key)} of {place} is not a list of strings")
    return tuple(values)


def _numbers(entry: object, key: str, names: tuple[str, ...], place: str) -> dict[str, Any]:
    holder, place = member(entry, key, dict, place), f"'{key}' of {place}"
    values: dict[str, Any] = {}
    for name in names:
        if name in LISTS:
            texts = values[name] = _strings(holder, name, place)
        else:
            values[name] = member(holder, name, str, place)
            texts = (values[name],)
        if not all(map(_NUMBER.fullmatch, texts)):
            raise FormatError(f"{shown(name)} of {place} is not a decimal number")
    if len(holder) > len(values):
        raise FormatError(f"{place} holds a name that the suite does not have")
    return values
