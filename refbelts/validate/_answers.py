"""What a program said about one case, whichever way it came in."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["passed", "wrong", "crashed", "timed-out", "unsupported", "missing"]

_LONGEST_QUOTE = 300


@dataclass(frozen=True)
class Answer:
    """The text given for each output, or the reason that there is none."""

    values: Mapping[str, str] = field(default_factory=dict)
    #: None if there are values to judge.
    status: Status | None = None
    message: str = ""


def failed(status: Status, message: str) -> Answer:
    """An answer without values. The message may quote the program."""
    return Answer({}, status, quoted(message))


def printable(text: str) -> str:
    r"""One line that no terminal, XML parser or encoder can take for anything but text.

    >>> print(printable("a\x1b[2J\n\u202e"))
    a\x1b[2J\n\u202e
    """
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(text: str, longest: int = _LONGEST_QUOTE) -> str:
    """A program's text, printable and of bounded length."""
    return printable(text[:longest]) + "..." * (len(text) > longest)


def parse_json(text: str) -> Any:
    """JSON with each number left as its text, so that no digit is lost. Raises ValueError."""
    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def from_record(record: Mapping[str, Any], outputs: Sequence[str]) -> Answer:
    """The answer in one object of the protocol."""
    error = record.get("error")
    if record.get("unsupported") is True:
        return Answer(status="unsupported")
    if error not in (None, "", False):
        return failed("crashed", error if isinstance(error, str) else _spelled(error))
    absent = [name for name in outputs if name not in record]
    if absent:
        return failed("wrong", f"the answer has no {' and no '.join(absent)}")
    return Answer({name: _spelled(record[name]) for name in outputs})


def _spelled(value: object) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return value.strip() if isinstance(value, str) else json.dumps(value)
