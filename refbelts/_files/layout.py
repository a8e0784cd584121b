"""How the lines of one table become rows of equal width."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from refbelts._files.aligned import Span, are_numbers, columns_under
from refbelts._files.hints import SPACE
from refbelts._files.plus_minus import GLUE, glued
from refbelts._files.records import Word, expand_tabs, fields, words

#: The delimiter of a file that has one column.
WHOLE_LINE = "\n"

#: How blanks separate cells. "any": every run of them, unless it lies within an aligned cell.
#: "one": each space, so that two enclose an empty cell. "wide": only a tab or several spaces.
#: "quotes": every run outside double quotes.
Blanks = Literal["any", "one", "wide", "quotes"]

#: A comment after the cells of a row.
REMARK = re.compile(r"\s#")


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
    #: Whether each line starts with a pipe, and perhaps ends in one, that is no delimiter.
    framed: bool = False
    #: Whether 6.4 ± 1.1 is one cell, though blanks separate the cells.
    joins_errors: bool = False
    #: The error to raise, if another layout fits equally well.
    ambiguity: str | None = None
    #: The warning to give, if another layout is possible but unlikely.
    note: str | None = None

    def split(self, line: str) -> list[str]:
        """A line's cells: as many as there are names, unless the line is malformed."""
        width = len(self.names)
        if self.delimiter == SPACE:
            text = glued(line) if self.joins_errors else line
            cells = self._split_at_blanks(REMARK.split(text)[0] if "#" in text else text)
            if "#" in text and len(cells) != width:
                cells = self._split_at_blanks(text)
            return cells if text == line else [cell.replace(GLUE, SPACE) for cell in cells]
        cells = framed_cells(line) if self.framed else fields(line, self.delimiter)
        if len(cells) > width:
            if len(cells) in self.padded_widths and not any(cells[width:]):
                return cells[:width]
            if REMARK.search(cells[width - 1]):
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
        below = [columns_under(word, self.places) for word in singles]
        if not self.places or any(len(found) != 1 for found in below):
            return None
        cells: list[list[Word]] = [[] for _ in self.places]
        for word, [index] in zip(singles, below, strict=True):
            cells[index].append(word)
        if any("\t" in line[a.end : b.start] for cell in cells for a, b in pairwise(cell)):
            return None
        return [" ".join(word.text for word in cell) for cell in cells]


def _has_spaced_text(phrases: list[str]) -> bool:
    return any(" " in phrase and not are_numbers(phrase) for phrase in phrases)


def framed_cells(line: str) -> list[str]:
    r"""The cells within a line's outer pipes. In Markdown, \| is part of a cell."""
    inner = line.strip().replace("\\|", GLUE).removeprefix("|").removesuffix("|")
    return [cell.replace(GLUE, "|") for cell in fields(inner, "|")]
