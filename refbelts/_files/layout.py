"""How the lines of one table become rows of equal width."""

import re
from dataclasses import dataclass

from refbelts._files.hints import SPACE
from refbelts._files.records import Word, fields, words

#: The delimiter of a file that has one column.
WHOLE_LINE = "\n"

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
    #: Where the names stand, if the cells are aligned below them.
    places: tuple[Word, ...] = ()

    def cut(self, line: str) -> list[str]:
        """A line's cells: as many as there are names, unless the line is malformed."""
        width = len(self.names)
        if self.delimiter == SPACE:
            if "#" in line and len(cells := self._among_blanks(_REMARK.split(line)[0])) == width:
                return cells
            return self._among_blanks(line)
        cells = fields(line, self.delimiter)
        if len(cells) > width:
            if len(cells) in self.padded_widths and not any(cells[width:]):
                return cells[:width]
            if _REMARK.search(cells[width - 1]):
                return [*cells[: width - 1], self.delimiter.join(cells[width - 1 :])]
        return cells

    def _among_blanks(self, line: str) -> list[str]:
        phrases, singles = words(line, phrases=True), words(line)
        if len(phrases) == len(self.names):
            return [word.text for word in phrases]
        if not self.places:
            return [word.text for word in singles]
        # A name with a space beside an empty cell has the right count of words, so places decide.
        for cells in (singles, phrases):
            below = [[k for k, name in enumerate(self.places) if w.overlaps(name)] for w in cells]
            placed = {ks[0]: w.text for ks, w in zip(below, cells, strict=True) if len(ks) == 1}
            if len(placed) == len(cells):
                return [placed.get(k, "") for k in range(len(self.names))]
        return [word.text for word in phrases]
