"""The first lines of a text, from which its layout is detected."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from refbelts._files.hints import DELIMITERS, Column, Hints
from refbelts._files.records import Line, is_comment, is_filler, is_rule

#: Each call gives a file's lines from the start.
Lines = Callable[[], Iterator[Line]]

#: The layout is detected from this many lines, not counting comments, or this many characters.
_LINES, _CHARACTERS = 200, 500_000
#: A header may be a comment, with lines of units or dashes below it.
_COMMENTS_KEPT = 4
#: Markdown's rule may be one dash wide. Anywhere but under a first line, it is a row of dashes.
_MARKDOWN_RULE = re.compile(r"(?=.*\|)(?=.*-)[-\s|:]*+")


@dataclass
class Sample:
    """The first lines of a text, and what is wanted of it."""

    source: Lines
    hints: Hints
    wanted: Sequence[Column]

    def __post_init__(self) -> None:
        self.lines: list[Line] = []
        self.rules: dict[int, str] = {}
        comments: list[Line] = []
        start, count, size = self.hints.header_line or 0, 0, 0
        lines_with_pipes = 0
        for number, text in self.source():
            if number < start:
                continue
            lines_with_pipes = lines_with_pipes + 1 if "|" in text else 0
            is_markdown_rule = lines_with_pipes == 2 and _MARKDOWN_RULE.fullmatch(text)
            if is_markdown_rule or is_filler(text):
                if len(self.rules) < _LINES and (is_markdown_rule or is_rule(text)):
                    self.rules[number] = text
            elif is_comment(text) and number != start:
                comments = [*comments[1 - _COMMENTS_KEPT :], (number, text)]
            else:
                self.lines += [*comments, (number, text)]
                size += len(text) + sum(len(comment) for _, comment in comments)
                comments, count = [], count + 1
                if count == _LINES or (count > 2 and size > _CHARACTERS):
                    break

    @cached_property
    def body(self) -> list[Line]:
        """The lines that are not comments."""
        return [line for line in self.lines if not is_comment(line[1])]

    def named(self, names: Sequence[str]) -> list[int]:
        """The positions of the names that are wanted."""
        found = {name for name in set(names) if any(c.matches(name) for c in self.wanted)}
        return [k for k, name in enumerate(names) if name in found]

    def hits(self, names: Sequence[str]) -> int:
        """How many different wanted columns some names give."""
        named = self.named(names)
        return min(sum(any(c.matches(names[k]) for k in named) for c in self.wanted), len(named))

    @property
    def by_position(self) -> bool:
        """Whether the user named some column by its number."""
        return any((column.chosen or "").isdigit() for column in self.wanted)

    @property
    def delimiters(self) -> list[str]:
        """The delimiters to try."""
        return [self.hints.delimiter] if self.hints.delimiter else list(DELIMITERS.values())

    def rule_under(self, header: int) -> str:
        """The rule of dashes under a header or under its units, if there is one."""
        return self.rules.get(header + 1) or self.rules.get(header + 2, "")

    def rows_from(self, first: int) -> Iterator[str]:
        """The rows from a line to the end of the file."""
        lines = islice(self.source(), first - 1, None)
        return (text for _, text in lines if not is_filler(text) and not is_comment(text))
