"""A program's answer to one case, whether it came from a function, a process or a file."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from refbelts.validate._signature import Outputs

Status = Literal["passed", "wrong", "crashed", "timed-out", "unsupported", "missing"]

_MAX_QUOTE_LENGTH = 300
#: Matches a JSON string, which is skipped, or captures a number as C, Fortran or R may print it.
_BARE_NUMBER = re.compile(
    r'"(?:[^"\\]|\\.)*+"?|:\s*+([+-]?(?:\.?\d[\w.+-]*+|(?i:nan|inf)[\w()]*+|NA\b|\*++))'
)


@dataclass(frozen=True)
class Answer:
    """The text given for each output, or the reason that there is none."""

    values: Mapping[str, str] = field(default_factory=dict)
    #: None if there are values to judge.
    status: Status | None = None
    message: str = ""
    #: How long the program took, where that is known.
    seconds: float | None = None
    #: For --arrays: whether the call fails on this case alone, and whether the case fails in the
    #: batch but passes alone.
    fails_alone: bool = False
    right_alone: bool = False


def failed(status: Status, message: str) -> Answer:
    """An answer without values. The message may quote the program."""
    return Answer({}, status, quoted(message))


def printable(text: str) -> str:
    r"""One line that no terminal, XML parser or encoder can take for anything but text.

    >>> print(printable("a\x1b[2J\n\u202e"))
    a\x1b[2J\n\u202e
    """
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(text: str, max_length: int = _MAX_QUOTE_LENGTH) -> str:
    """A program's text, printable and of bounded length."""
    if len(text) > max_length:
        return printable(text[:max_length]) + "..."
    return printable(text)


def parse_json(text: str) -> Any:
    """JSON with each number left as its text, so that no digit is lost. Raises ValueError."""
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def parse_answers(text: str) -> Any:
    """`parse_json`, which also takes the numbers that other languages print and JSON forbids.

    >>> parse_answers('{"id": "a: .5", "lower": .5, "upper": 2.3D+00}')
    {'id': 'a: .5', 'lower': '.5', 'upper': '2.3D+00'}
    """
    return parse_json(_BARE_NUMBER.sub(lambda m: f':"{m[1]}"' if m[1] else m[0], text))


def from_record(record: Mapping[str, Any], outputs: Outputs) -> Answer:
    """The answer in one object of the protocol."""
    error = record.get("error")
    if record.get("unsupported") is True:
        return failed("unsupported", _as_text(record.get("reason") or ""))
    if error not in (None, "", False):
        return failed("crashed", error if isinstance(error, str) else _as_text(error))
    absent = [name for name in outputs.needed if name not in record]
    if absent:
        return failed("wrong", f"the answer has no {' and no '.join(absent)}")
    return Answer({name: _as_text(record[name]) for name in outputs.names if name in record})


def _as_text(value: object) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return value.strip() if isinstance(value, str) else json.dumps(value)
