"""How the lines of one table become rows of equal width."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Literal

from refbelts._files.hints import SPACE
from refbelts._files.numbers import is_number
from refbelts._files.records import Word, expand_tabs, fields, words

#: The delimiter of a file that has one column.
WHOLE_LINE = "\n"

Span = tuple[int, int]
#: How blanks separate cells. "any": every run of them, unless it lies within an aligned cell.
#: "one": each space, so that two enclose an empty cell. "wide": only a tab or several spaces.
#: "quotes": every run outside double quotes.
Blanks = Literal["any", "one", "wide", "quotes"]

_REMARK = re.compile(r"\s#")


@dataclass(frozen=True)
class Layout:
    """A delimiter and a header."""

    delimiter: str
    names: tuple[str, ...]
    #: The header's line, or 0 if there is none; the names are then "1", "2", ...
    header_line: int = 0
    #: The rows start on this line.
    first_line: int = 1
    #: A row may have this many cells if the surplus is empty, as when each ends in a delimiter.
    padded_widths: tuple[int, ...] = ()
    #: Where the columns stand, if they are aligned.
    places: tuple[Span, ...] = ()
    blanks: Blanks = "any"
    #: From the row of units, if there is one.
    units: tuple[str, ...] = ()
    #: Whether a rule of dashes stands below the header.
    ruled: bool = False
    #: The error to raise, if another layout fits equally well.
    ambiguity: str | None = None
    #: The warning to give, if another layout is possible but unlikely.
    note: str | None = None

    def split(self, line: str) -> list[str]:
        """A line's cells: as many as there are names, unless the line is malformed."""
        width = len(self.names)
        if self.delimiter == SPACE:
            if "#" in line and len(cells := self._split_at_blanks(_REMARK.split(line)[0])) == width:
                return cells
            return self._split_at_blanks(line)
        cells = fields(line, self.delimiter)
        if len(cells) > width:
            if len(cells) in self.padded_widths and not any(cells[width:]):
                return cells[:width]
            if _REMARK.search(cells[width - 1]):
                return [*cells[: width - 1], self.delimiter.join(cells[width - 1 :])]
        return cells

    def _split_at_blanks(self, line: str) -> list[str]:
        width = len(self.names)
        # The usual case: if the columns are not aligned, there is only one way to split it.
        simple = not self.places and self.blanks != "wide" and '"' not in line
        if simple and len(texts := line.split()) == width:
            return texts
        singles = words(line)
        texts = [word.text for word in singles]
        if self.blanks == "quotes":
            return texts
        phrases = [word.text for word in words(line, phrases=True)]
        if len(phrases) == width:
            return phrases
        # "NGC 1275" beside an empty cell gives the right number of words, so alignment decides.
        placed = self._split_by_alignment(singles, expand_tabs(line))
        if self.blanks == "one" and len(cells := fields(line, SPACE)) == width:
            return cells if len(texts) == width or placed in (None, cells) else texts
        if placed is None and self.blanks == "wide" and ("\t" in line or "  " in line):
            return texts if len(phrases) < width and not _has_spaced_text(phrases) else phrases
        return texts if placed is None else placed

    def _split_by_alignment(self, singles: list[Word], line: str) -> list[str] | None:
        below = [_columns_under(word, self.places) for word in singles]
        if not self.places or any(len(found) != 1 for found in below):
            return None
        cells: list[list[Word]] = [[] for _ in self.places]
        for word, [index] in zip(singles, below, strict=True):
            cells[index].append(word)
        if any("\t" in line[a.end : b.start] for cell in cells for a, b in pairwise(cell)):
            return None
        return [" ".join(word.text for word in cell) for cell in cells]


def _has_spaced_text(phrases: list[str]) -> bool:
    return any(" " in phrase and not all(map(is_number, phrase.split())) for phrase in phrases)


def _columns_under(word: Word, places: Sequence[Span]) -> range:
    first = bisect_right(places, word.start, key=lambda place: place[1])
    return range(first, bisect_left(places, word.end, key=lambda place: place[0]))


def aligned_spans(names: list[Word], rows: list[str], rule: str = "") -> tuple[Span, ...]:
    """The span of each column, if gutters that are blank in every row separate the names."""
    rows = [expand_tabs(_REMARK.split(row)[0]) for row in rows]
    if len(words(rule)) == len(names) and (places := _between_gutters(names, [rule, *rows])):
        return places
    # Cells that are always one space apart line up only by chance.
    return _between_gutters(names, rows) if any("  " in row for row in rows) else ()


def _between_gutters(names: list[Word], rows: list[str]) -> tuple[Span, ...]:
    blocks: list[Span] = []
    for _, start, end in sorted(chain(names, *map(words, rows)), key=lambda word: word.start):
        if blocks and start <= blocks[-1][1]:
            blocks[-1] = blocks[-1][0], max(end, blocks[-1][1])
        else:
            blocks.append((start, end))
    named = {_columns_under(name, blocks)[0] for name in names}
    if len(named) < len(names):
        return ()
    # A block under no name is part of a text, if one space joins it to a named block.
    places: list[Span] = []
    for index in sorted(named):
        first = last = index
        while _joins(blocks, first - 1) and first - 1 not in named:
            if places and blocks[first - 1][0] < places[-1][1]:
                break
            first -= 1
        while _joins(blocks, last) and last + 1 not in named:
            last += 1
        places.append((blocks[first][0], blocks[last][1]))
    for phrases in (words(row, phrases=True) for row in rows):
        misplaced = any(
            _columns_under(word, places) != range(k, k + 1) for k, word in enumerate(phrases)
        )
        if len(phrases) == len(names) and misplaced:
            return ()
    return tuple(places)


def _joins(blocks: list[Span], index: int) -> bool:
    return 0 <= index < len(blocks) - 1 and blocks[index + 1][0] - blocks[index][1] == 1
