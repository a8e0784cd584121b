"""Find a text table's header from its first lines.

A line with a rule under it is the header. Failing that, it is the line that names most of the
wanted columns, and failing that, the last line of text above the numbers.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from refbelts._base.errors import InputError
from refbelts._files.blanks import header_words
from refbelts._files.header import layout_under_header
from refbelts._files.hints import SPACE
from refbelts._files.layout import WHOLE_LINE, Layout
from refbelts._files.numbers import is_missing, is_number
from refbelts._files.plus_minus import is_value
from refbelts._files.records import Line, fields, is_comment, uncommented
from refbelts._files.sample import Sample
from refbelts._files.units import is_unit
from refbelts._files.unnamed import (
    first_line_as_header,
    layout_from_numbers,
    looks_like_row,
    preamble_length,
    starts_with_row,
)
from refbelts._inputs.exact import shown


class _Candidate(NamedTuple):
    """A line that names some of the wanted columns."""

    layout: Layout
    #: The positions of those columns, and how many different ones they are.
    named: list[int]
    hits: int
    commented: bool
    #: The share of the lines below that have its width.
    fit: float

    @property
    def rank(self) -> tuple[bool, int, bool]:
        return self.fit >= 0.5, self.hits, not self.commented

    def is_row(self, line: str) -> bool:
        cells = self.layout.split(line)
        return len(cells) == len(self.layout.names) and any(is_value(cells[k]) for k in self.named)

    def is_empty_row(self, line: str) -> bool:
        """Whether a line says that the wanted values are missing, and does not just end early."""
        layout, cells = self.layout, self.layout.split(line)
        if len(cells) != len(layout.names) or not all(is_missing(cells[k]) for k in self.named):
            return False
        marked = layout.delimiter != SPACE or layout.blanks == "one" or layout.ruled or '""' in line
        return marked or all(cells[k] for k in self.named)


def find_layout(sample: Sample, warn: Callable[[str], None]) -> Layout:
    """The layout of a table. If two fit, the error names the flag that chooses one."""
    layout = _best_layout(sample, warn)
    if layout.ambiguity:
        raise InputError(layout.ambiguity)
    if layout.note:
        warn(layout.note)
    if layout.framed and sample.by_position:
        warn("column 1 is the first within the outer pipes")
    return layout


def _best_layout(sample: Sample, warn: Callable[[str], None]) -> Layout:
    if number := sample.hints.header_line:
        text = dict(sample.lines).get(number)
        if text is None or not header_words(text, False):
            raise InputError(f"line {number} is blank or past the end; give another --header-line")
        return layout_under_header(sample, (number, text))[0]
    if number is None:
        first = first_line_as_header(sample)
        if layout := _ruled_header(sample) or _named_header(sample, first) or first:
            return layout
    delimiters = sample.delimiters if sample.hints.delimiter else [WHOLE_LINE, *sample.delimiters]
    layout = layout_from_numbers(sample, delimiters, warn)
    if layout.names == ("1",) and number is None and not sample.by_position:
        _note_commented_name([line for line in sample.lines if line[0] < sample.body[0][0]], warn)
    return layout


def _ruled_header(sample: Sample) -> Layout | None:
    """The layout under the first line that has a rule and then rows below it."""
    for number, text in sample.body:
        if number + 1 not in sample.rules:
            continue
        layout, fit = layout_under_header(sample, (number, text))
        # Unless a row follows, the line is a title, which the rule underlines or sets off.
        if fit < 0.5 or not starts_with_row(sample, layout):
            continue
        above = [line for line in sample.lines if line[0] < number]
        follows_line = bool(above) and above[-1][0] == number - 1
        if any(looks_like_row(layout, line) for _, line in above if _has_width(layout, line)):
            return None
        if layout.framed and any("|" in line for k, line in above if k < number - 1):
            # In a grid, the header has a rule below it too, and a row of units may follow.
            return None
        if any(map(is_value, layout.names)):
            # A row too may have a rule below it: the last of a section, or each row of a grid.
            is_grid = sample.rules.get(layout.first_line + 1) == sample.rules[number + 1]
            is_headed = any(_has_width(layout, uncommented(line)) for _, line in above)
            if is_grid or is_headed or follows_line or not layout.ruled:
                return None
            note = f"line {number}, {shown(text)}, is taken for the header, since a rule follows"
            return replace(layout, note=f"{note}; if it is a row, give --header-line 0")
        if follows_line:
            upper = layout_under_header(sample, above[-1])[0]
            has_units = any(map(is_unit, layout.names)) or sample.named(upper.names)
            is_full = len(upper.names) >= len(layout.names) and all(upper.names[1:])
            is_alike = upper.delimiter == layout.delimiter and upper.first_line > number
            if is_alike and is_full and has_units:
                return upper
            # The last line of a tall header may hold only types, or the ends of the headings.
            tall = (layout.split(line) for k, line in above if k >= number - 3)
            if not sample.named(layout.names) and any(
                len(names) == len(layout.names) and sample.hits(names) > 1 for names in tall
            ):
                return None
        return layout
    return None


def _has_width(layout: Layout, line: str) -> bool:
    return not is_comment(line) and len(layout.split(line)) == len(layout.names)


def _named_header(sample: Sample, first: Layout | None) -> Layout | None:
    """The layout under the line that names most of the wanted columns.

    `first` is the layout under the first line, if that can be the header. None of its rows is one.
    """
    body = sample.body
    rows = {k for k, text in body[1:] if first and any(map(is_value, first.split(text)))}
    found = [each for each in _candidates(sample) if each.layout.header_line not in rows]
    if not found:
        return None
    best = found[0]
    for new in found:
        # "counts" may be the unit of a column as well as its name.
        is_within_head = best.layout.header_line < new.layout.header_line < best.layout.first_line
        if new.hits == 1 and is_within_head:
            continue
        # Of two equally good headers the later is the real one, unless rows stand between them.
        between = range(best.layout.header_line + 1, new.layout.header_line)
        has_rows = any(best.is_row(text) for number, text in body if number in between)
        if new.rank > best.rank or (new.rank == best.rank and not has_rows):
            best = new
    last = best.layout.header_line
    for number, text in takewhile(lambda line: line[0] < last, body):
        headers = [best, *(each for each in found if each.layout.header_line < number)]
        if any(header.is_row(text) and _mostly_numbers(header, text) for header in headers):
            raise InputError(
                f"line {number} looks like a row, but stands above the header on line {last}; "
                "give the header's line with --header-line"
            )
    preamble = preamble_length(body, best.layout)
    if preamble and best.layout.first_line <= body[preamble][0] and best.hits == 1:
        return None
    return best.layout


def _note_commented_name(comments: Sequence[Line], warn: Callable[[str], None]) -> None:
    """One word in a comment above a lone column may be its name, as NumPy's savetxt writes it."""
    for number, text in comments[-1:]:
        if re.fullmatch(r"\s*#+\s*[A-Za-z]\S*(?: +[(\[].*)?\s*", text):
            warn(
                f"line {number}, {shown(text)}, is taken for a comment; if it names the column, "
                "check that this is the right one. --header-line 0 silences this"
            )


def _mostly_numbers(header: _Candidate, line: str) -> bool:
    """Tells a row from a note such as "exposure,1000" above the table."""
    cells = header.layout.split(line)
    return all(is_number(cells[k]) for k in header.named) and (
        len(header.named) > 1 or is_number(cells[0])
    )


def _candidates(sample: Sample) -> Iterator[_Candidate]:
    def could_head(names: Sequence[str]) -> bool:
        hits = sample.hits(names)
        return hits > 1 or (hits == 1 and not any(map(is_value, names)))

    for number, text in sample.lines:
        # Most lines are ruled out at once, since no way to split them gives a wanted name.
        readings = [[word.text for word in header_words(text, each)] for each in (True, False)]
        readings += [fields(uncommented(text), mark) for mark in sample.delimiters]
        if not any(map(could_head, readings)):
            continue
        layout, fit = layout_under_header(sample, (number, text))
        if not could_head(layout.names):
            continue
        named, hits = sample.named(layout.names), sample.hits(layout.names)
        candidate = _Candidate(layout, named, hits, is_comment(text), fit)
        below = [row for line, row in sample.body if line >= layout.first_line]
        # Any sentence splits at its spaces, so such a header needs a row that fits it.
        if candidate.commented:
            first = next((row for row in below if not candidate.is_empty_row(row)), None)
            if candidate.is_row(first) if first else below:
                yield candidate
        elif (
            layout.delimiter not in (SPACE, WHOLE_LINE)
            or any(map(candidate.is_row, below))
            or all(map(candidate.is_empty_row, below))
        ):
            yield candidate
