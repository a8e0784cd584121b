"""Split lines of text into cells.

The `csv` module lets one stray quote swallow the rows below it, cannot tell a comment from a line
within a quoted cell, and limits a cell's length by a global setting. So it is not used here.
"""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

#: A line's number, counted from 1, and its text.
Line = tuple[int, str]

#: A spreadsheet's error value is a cell, though it starts like a comment.
_COMMENT = re.compile(r"\s*#(?!N/A|NV\b|NAME\?|[A-Z/0]+!)")
_RULE = re.compile(r"(?=.*?(?:---|___|==)|[\s|+:,;]*+(?:-++ ++-++ |=++ ++=))[-=_\s|+:,;]*+")
_QUOTED = r'"((?:[^"]|"")*+)"'
_WORD = re.compile(rf"{_QUOTED}(?!\S)|\S+")
_PHRASE = re.compile(rf'{_QUOTED}(?!\S)|\S+(?: (?!")\S+)*')
_UNCLOSED = re.compile(r' *"(?:[^"]|"")*+\Z')
#: A quote that is not closed within this many lines is taken for a stray one.
_MAX_LINES_IN_CELL = 100


class Word(NamedTuple):
    """A cell among blanks, and where it stands in its line."""

    text: str
    start: int
    end: int


def is_comment(line: str) -> bool:
    """Whether a line starts with #."""
    return "#" in line and _COMMENT.match(line) is not None


def is_filler(line: str) -> bool:
    """Whether a line is blank, holds only delimiters, or is a rule of dashes or a code fence."""
    rest = line.strip().strip(" \t\u00a0,;|\x1a")
    return not rest or (rest[0] in "-=_+:" and is_rule(line)) or rest.startswith("```")


def is_rule(line: str) -> bool:
    """Whether a line is a rule of dashes."""
    return _RULE.fullmatch(line) is not None


def expand_tabs(line: str) -> str:
    """A line as it looks on a screen. A tab still ends its gap, so it never passes for a space."""
    if "\t" not in line:
        return line
    *parts, last = line.split("\t")
    return "".join(f"{part}{' ' * (7 - len(part) % 8)}\t" for part in parts) + last


def words(line: str, phrases: bool = False) -> list[Word]:
    """The cells between blanks. With `phrases`, a single space does not end a cell."""
    return [
        Word(_unquoted(match), *match.span())
        for match in (_PHRASE if phrases else _WORD).finditer(expand_tabs(line))
    ]


@cache
def _field(delimiter: str) -> re.Pattern[str]:
    mark, padding = re.escape(delimiter), "" if delimiter == " " else " *+"
    return re.compile(rf"{padding}{_QUOTED}{padding}(?={mark}|\n|\Z)|[^{mark}]*")


def fields(line: str, delimiter: str) -> list[str]:
    """The cells between delimiters. A stray quote is part of its cell."""
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    return [_unquoted(match) for match in _matches(line, delimiter)]


def uncommented(line: str) -> str:
    """A header without its leading #, and with every name where it stood."""
    return re.sub(r"^\s*#+(?![#,;|])", lambda match: " " * len(match[0]), line)


def _unquoted(match: re.Match[str]) -> str:
    return (match[0] if match[1] is None else match[1].replace('""', '"')).strip()


def _matches(line: str, delimiter: str) -> Iterator[re.Match[str]]:
    position = 0
    while position <= len(line) and (match := _field(delimiter).match(line, position)):
        yield match
        position = match.end() + 1


def _open_quote(line: str, delimiter: str) -> int | None:
    """Where a cell starts whose quote is still open at the end of the line."""
    starts = (match.start() for match in _matches(line, delimiter) if match[0] and match[1] is None)
    return next((start for start in starts if _UNCLOSED.match(line, start)), None)


def join_quoted_lines(lines: Iterable[Line], delimiter: str) -> Iterator[Line]:
    """The lines, with those that a quoted cell spans made into one."""
    source = iter(lines)
    ahead: deque[Line] = deque()
    while line := ahead.popleft() if ahead else next(source, None):
        number, text = line
        quoted = '"' in text and not is_comment(text)
        while quoted and (start := _open_quote(text, delimiter)) is not None:
            ahead.extend(islice(source, _MAX_LINES_IN_CELL - len(ahead)))
            cell = _field(delimiter).match("\n".join([text, *(more for _, more in ahead)]), start)
            if cell is None or cell[1] is None:
                break
            below = cell.string.count("\n", len(text), cell.end())
            text = "\n".join([text, *(ahead.popleft()[1] for _ in range(below))])
        yield number, text
