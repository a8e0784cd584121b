"""Rows with one cell more than their header, as R and pandas write them.

The extra cell could also stand at the end of the row, or be half of a decimal with a comma. So the
first is taken for a name only on evidence, and otherwise the user is asked.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from refbelts._files.aligned import are_numbers
from refbelts._files.hints import SPACE, normalized_name
from refbelts._files.layout import WHOLE_LINE, Layout
from refbelts._files.numbers import is_missing
from refbelts._files.plus_minus import is_value
from refbelts._files.records import Line
from refbelts._files.sample import Sample

#: A first column with such a heading already holds the rows' names or numbers.
_LABEL = re.compile(
    r"|#|i|k|n[or]|num|number|idx|index|row|bin|run|obs|event|entry|channel|src|source|object|"
    r".*(?:id|name)"
)


@dataclass
class _Evidence:
    """The signs of row names, with each row split as if it started with one."""

    header: str
    with_names: Layout
    texts: list[str]
    rows: list[list[str]]
    #: The wanted columns, counted without the names.
    named: list[int]

    def __post_init__(self) -> None:
        self.firsts = [cells[0] for cells in self.rows]
        numbers = [str(k) for k in range(len(self.rows) + 1)]
        self.counting = self.firsts in (numbers[:-1], numbers[1:])
        self.labelled = _LABEL.fullmatch(normalized_name(self.with_names.names[1])) is not None
        # R quotes a row's name even if it is a number, and no other number.
        self.quoted = self.header.startswith('"') and all(
            text.startswith('"') and text.count('"') < 2 * len(self.with_names.names)
            for text in self.texts
        )
        self.quoted_numbers = self.quoted and all(map(str.isdigit, self.firsts))
        #: Whether the header leaves room for the names.
        self.indented = (self.with_names.delimiter == SPACE and self.header.startswith(" ")) and (
            bool(self.with_names.places) or (self.counting and self.with_names.blanks == "one")
        )

    def hold_numbers(self, rows: Iterable[list[str]]) -> bool:
        """Whether, with names before them, rows have a number in each wanted column."""
        return _hold_numbers(rows, [k + 1 for k in self.named])

    def is_proof(self) -> bool:
        """Whether the extra cell is surely the first, given that it is not an empty last one."""
        if self.indented or self.quoted_numbers or (self.quoted and not self.labelled):
            return True
        if self.quoted and not any(is_value(cells[1]) for cells in self.rows):
            return True
        if 0 in self.named and all(map(_is_word, self.firsts)) and self.hold_numbers(self.rows):
            return True
        # Unless some number shows a point, 1,0,5 under n,b may be n = 1 and b = 0.5.
        may_be_decimal_comma = self.with_names.delimiter == "," and not any(
            "." in text for text in self.texts
        )
        misplaced = any(_is_word(cells[k]) for cells in self.rows for k in self.named)
        counted = 0 in self.named and len(self.rows) > 1
        return (
            self.counting and not (may_be_decimal_comma or self.labelled) and (misplaced or counted)
        )


def with_row_names(
    sample: Sample, header: str, plain: Layout, with_names: Layout, below: Sequence[Line]
) -> Layout | None:
    """The layout to take, with any ambiguity or warning. None if nothing suggests row names."""
    if len(below) > 1 and with_names.places and not any((top := with_names.split(below[0][1]))[1:]):
        # pandas prints the name of its index on a line of its own.
        with_names = replace(
            with_names, names=(top[0], *with_names.names[1:]), first_line=below[0][0] + 1
        )
        below = below[1:]
    texts = [text for _, text in below]
    rows = [cells for cells in map(with_names.split, texts) if len(cells) == len(with_names.names)]
    headers = (len(sample.named(cells)) > 1 for cells in rows if not any(map(is_value, cells)))
    if 2 * len(rows) <= len(texts) or any(headers):
        return None
    if sample.hints.row_names:
        return with_names
    seen = _Evidence(header, with_names, texts, rows, sample.named(plain.names))
    if _tabs_align([header, *texts]):
        return None
    # An index of pandas may repeat, but only names that do not are evidence.
    distinct = all(seen.firsts) and len(set(seen.firsts)) == len(rows)
    single_column = plain.delimiter == WHOLE_LINE
    question = (
        f"the rows have one cell more than the header on line {with_names.header_line}; give "
        "--row-names if the first is the row's name, or else --no-row-names"
    )
    if single_column:
        question += " or --decimal comma"
    asked = replace(with_names, ambiguity=question)
    kept = [cells for cells in map(plain.split, texts) if len(cells) == len(plain.names)]
    readable = _hold_numbers(kept, seen.named or [0]) or bool(plain.places and not seen.named)
    if 2 * len(kept) <= len(texts) or not readable:
        if distinct and seen.is_proof():
            return with_names
        unheaded = all(map(_is_word, seen.firsts)) and not seen.labelled
        numbered = all(map(str.isdigit, seen.firsts))
        return asked if numbered or unheaded or readable or seen.hold_numbers(rows) else None
    # The extra cell may be empty, or part of a cell that holds a space or a decimal comma.
    if [[row[k] for k in seen.named] for row in kept] == [
        [r[k + 1] for k in seen.named] for r in rows
    ]:
        return None
    if seen.indented and distinct:
        return with_names
    if plain.delimiter == SPACE and with_names.blanks != "one":
        return None
    if single_column and (len(rows) == 1 or sample.hints.decimal == "," or not distinct):
        return None
    counted = seen.counting and len(rows) > 1 and not seen.labelled
    shifted = seen.hold_numbers(map(with_names.split, sample.rows_from(with_names.first_line)))
    if counted or seen.quoted_numbers or (shifted and (not single_column or len(kept) < len(rows))):
        return asked
    note = "each row has an empty cell more than the header, which is ignored; if instead the "
    note += "rows start with names, give --row-names. --no-row-names silences this"
    return None if single_column else replace(plain, note=note)


def _tabs_align(lines: list[str]) -> bool:
    """Whether the extra tabs only bring each cell under its name, at the usual tab stops."""

    def starts(line: str, size: int) -> tuple[int, ...]:
        return tuple(len(line[: m.start()].expandtabs(size)) for m in re.finditer("[^\t]+", line))

    doubled = all("\t\t" in line for line in lines[1:])
    return doubled and any(len({starts(line, size) for line in lines}) == 1 for size in (4, 8))


def _is_word(cell: str) -> bool:
    return not is_value(cell) and not is_missing(cell)


def _hold_numbers(rows: Iterable[list[str]], columns: list[int]) -> bool:
    unseen = set(columns)
    for cells in rows:
        unseen -= {
            k for k in unseen if k < len(cells) and is_value(cells[k]) and not are_numbers(cells[k])
        }
        if not unseen:
            return True
    return False
