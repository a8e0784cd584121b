"""What stands under a header: units, a rule, and rows that may start with names of their own."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from refbelts._files.hints import DELIMITERS, SPACE
from refbelts._files.layout import WHOLE_LINE, Blanks, Layout, aligned_spans
from refbelts._files.numbers import is_missing, is_number
from refbelts._files.records import (
    Line,
    Word,
    fields,
    is_comment,
    join_quoted_lines,
    uncommented,
    words,
)
from refbelts._files.row_names import with_row_names
from refbelts._files.sample import Sample
from refbelts._files.units import is_unit, unbracketed

_RDB_TYPE = re.compile(r"\d*[SN]")


def header_words(line: str, phrases: bool) -> list[Word]:
    """The names in a header whose cells are separated by blanks."""
    return words(re.split(r"\s#\s", uncommented(line))[0], phrases)


def layout_under_header(
    sample: Sample, header: Line, delimiter: str, names: list[str]
) -> tuple[Layout, float]:
    """The layout under a header, and the share of the lines below that fit it."""
    below = [line for line in sample.body if line[0] > header[0]]
    layout = _fit_layout(sample, header, delimiter, names, below)
    if delimiter not in (SPACE, WHOLE_LINE):
        below = list(join_quoted_lines(below, delimiter))
    layout = _with_units(sample, header[1], layout, below)
    below = [line for line in below if line[0] >= layout.first_line]
    if not below:
        return layout, 1
    settled = layout.units or (layout.ruled and layout.places and not sample.hints.row_names)
    if not settled and sample.hints.row_names is not False:
        # A header with a single name has no delimiter, so each is tried.
        for mark in DELIMITERS.values() if delimiter == WHOLE_LINE else [delimiter]:
            with_names = _fit_layout(sample, header, mark, names, below, row_names=True)
            # Two names that are one space apart are not joined just to make room for row names.
            if (
                mark == SPACE
                and not with_names.places
                and len(header_words(header[1], False)) > len(names)
            ):
                continue
            if chosen := with_row_names(sample, header[1], layout, with_names, below):
                return chosen, 1
    rows = [layout.split(text) for _, text in below]
    if delimiter == WHOLE_LINE:
        return layout, sum(is_number(cells[0]) for cells in rows) / len(rows)
    return layout, sum(len(cells) == len(layout.names) for cells in rows) / len(rows)


def _fit_layout(
    sample: Sample,
    header: Line,
    delimiter: str,
    names: list[str],
    below: Sequence[Line],
    row_names: bool = False,
) -> Layout:
    number, text = header
    layout = Layout(delimiter, ("", *names) if row_names else tuple(names), number, number + 1)
    rule = sample.rule_under(number)
    if not below:
        return replace(layout, ruled=len(words(rule)) == len(names))
    if delimiter == SPACE:
        heads, rows = header_words(text, False), [row for _, row in below]
        heads = heads if len(heads) == len(names) else header_words(text, True)
        if row_names:
            heads = [Word("", 0, 1), *heads]
        places = aligned_spans(heads, rows, rule)
        layout = replace(layout, places=places, ruled=len(words(rule)) == len(names))
        if even := _split_evenly(text, len(layout.names), rows):
            # With a fixed gap, cells may line up under the wrong names by chance.
            agreed = all(layout.split(row) == cells for row, cells in even.items())
            return replace(layout, blanks="wide", places=places if agreed else ())
        return replace(layout, blanks=_blank_rule(text, layout, rows))
    if row_names:
        return layout
    cells = [fields(row, delimiter) for _, row in join_quoted_lines(below, delimiter)]
    width = len(names)
    while width > 1 and not names[width - 1] and _is_padding(cells, width - 1, delimiter):
        width -= 1
    usual = Counter(map(len, cells)).most_common(1)[0][0]
    ruled = delimiter in rule and "-" in rule
    return replace(
        layout, names=layout.names[:width], padded_widths=(len(names), usual), ruled=ruled
    )


def _blank_rule(header: str, layout: Layout, rows: list[str]) -> Blanks:
    width = len(layout.names)
    if "\t" in header:
        return "wide" if len(header_words(header, True)) >= width - 1 else "any"
    if any(len(words(row, phrases=True)) == width < len(words(row)) for row in rows):
        return "wide"
    if layout.ruled or "  " in header or header.endswith(" "):
        return "any"
    exact = [cells for row in rows if len(cells := fields(row, SPACE)) == width]
    # A column that is always empty is more likely a wide gap, unless names stand before it.
    filled = not layout.names[0] or all(map(any, zip(*exact, strict=True)))
    return "one" if filled and len(exact) >= 0.9 * len(rows) else "any"


def _split_evenly(header: str, width: int, rows: list[str]) -> dict[str, list[str]]:
    """Each row's cells, if a fixed number of spaces separates them in the header and the rows."""
    lines = [header_words(header, True), *(words(row, phrases=True) for row in rows)]
    gaps = {b.start - a.end for line in lines if len(line) == width for a, b in pairwise(line)}
    if len(lines[0]) != width or len(gaps) != 1:
        return {}
    gap = SPACE * gaps.pop()
    parted = {row: cells for row in rows if len(cells := row.split(gap)) == width}
    return {row: cells for row, cells in parted.items() if all(c == c.strip() for c in cells)}


def _is_padding(rows: list[list[str]], index: int, delimiter: str) -> bool:
    """Whether a last, nameless column is empty, but for what decimal commas may have split off."""
    cells = [row[index] for row in rows if len(row) > index]
    return all(not cell or (delimiter == "," and cell.isdigit()) for cell in cells)


def _with_units(sample: Sample, header: str, layout: Layout, below: Sequence[Line]) -> Layout:
    """The line under the header holds no data if it gives units, or the types of an RDB file."""
    number, text = next((line for line in sample.lines if line[0] > layout.header_line), (0, ""))
    cells = layout.split(uncommented(text))
    if not number or len(cells) != len(layout.names):
        return layout
    if layout.delimiter == "\t" and all(map(_RDB_TYPE.fullmatch, cells)):
        return replace(layout, first_line=number + 1)
    if any(map(is_number, cells)) or all(map(is_missing, cells)):
        return layout
    # A line under a comment, or one with a wanted name in it, may be the header itself.
    if is_comment(header) and not is_comment(text):
        return layout
    if sample.named(cells) and not all(is_unit(cell) or is_missing(cell) for cell in cells):
        return layout
    rows = [
        row
        for line, text in below
        if line > number and len(row := layout.split(text)) == len(cells)
    ]
    # K or mas may be a source's name, so it counts as a unit only in a column of numbers.
    numeric = [k for k in range(len(cells)) if not rows or any(is_number(row[k]) for row in rows)]
    ruled = number == layout.header_line + 1 and number + 1 in sample.rules
    single_column = len(cells) == 1 and unbracketed(cells[0]) == cells[0]
    if (ruled and not is_comment(text)) or (
        not single_column and any(is_unit(cells[k]) for k in numeric)
    ):
        units = tuple("" if is_missing(cell) else unbracketed(cell) for cell in cells)
        if ruled and any(unit and unit == cell for unit, cell in zip(units, cells, strict=True)):
            # Beside units that have none, VizieR's square brackets mark a logarithm.
            units = tuple(
                f"dex({unit})" if cell == f"[{unit}]" else unit
                for unit, cell in zip(units, cells, strict=True)
            )
        return replace(layout, units=units, first_line=number + 1)
    return layout
