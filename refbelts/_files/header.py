"""Split a header into names by the structure of the lines below it: a rule, units and rows.

What the names mean plays no part in that, so every command splits a file alike. It only settles
what the structure leaves open, in `blanks.with_each_word` and in `row_names`.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from refbelts._files.blanks import with_blanks, with_each_word
from refbelts._files.hints import DELIMITERS, SPACE
from refbelts._files.layout import WHOLE_LINE, Layout, framed_cells
from refbelts._files.numbers import is_missing, is_number
from refbelts._files.plus_minus import is_value
from refbelts._files.records import (
    Line,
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


def layout_under_header(
    sample: Sample, header: Line, mark: str | None = None
) -> tuple[Layout, float]:
    """The layout under a header, and the share of the lines below that fit it.

    `mark` is the delimiter, if that is known.
    """
    below = [line for line in sample.body if line[0] > header[0]]
    delimiters = [mark] if mark else sample.delimiters
    layouts = [_fit_layout(sample, header, delimiter, below) for delimiter in delimiters]
    if len(delimiters) > 1:
        layouts = [layout for layout in layouts if len(layout.names) > 1 or layout.framed]
        [name, *_] = fields(uncommented(header[1]), WHOLE_LINE)
        layouts.append(Layout(WHOLE_LINE, (name,), header[0], header[0] + 1))
    is_delimited = any(layout.delimiter not in (SPACE, WHOLE_LINE) for layout in layouts)

    def rank(tried: Layout, layout: Layout, fit: float) -> tuple[float, bool, int]:
        hides_columns = any(len(words(name, phrases=True)) > 1 for name in layout.names)
        has_row_names = len(layout.names) > len(tried.names)
        if tried.delimiter == WHOLE_LINE and (hides_columns or (has_row_names and is_delimited)):
            return 0, False, -2
        # A comment is a header only if the first row fits it.
        if is_comment(header[1]) and below and len(layout.split(below[0][1])) != len(layout.names):
            fit = min(fit, 0.4)
        if tried.delimiter in (SPACE, WHOLE_LINE):
            # Blanks come last, since they would shift the cells after an empty one.
            return min(fit, 0.5), fit >= 0.5, -1
        # A comma in "mass, GeV" and in "1,5" would leave other columns within the cells.
        numbers = sum(is_value(cell) for _, text in below[:10] for cell in layout.split(text))
        return min(fit, 0.5), fit >= 0.5 and not hides_columns, numbers

    readings = [(each, *_completed(sample, header, each, below)) for each in layouts]
    _, layout, fit = max(readings, key=lambda reading: rank(*reading))
    if header[0] + 1 in sample.rules:
        layout = replace(layout, first_line=max(layout.first_line, header[0] + 2))
    return with_each_word(sample, header[1], layout, below), fit


def _completed(
    sample: Sample, header: Line, layout: Layout, below: Sequence[Line]
) -> tuple[Layout, float]:
    """A layout with its units or its row names, and the share of the lines below that fit it."""
    delimiter = layout.delimiter
    if delimiter not in (SPACE, WHOLE_LINE):
        below = list(join_quoted_lines(below, delimiter))
    layout = _with_units(sample, header[1], layout, below)
    below = [line for line in below if line[0] >= layout.first_line]
    if not below:
        return layout, 1
    has_ruled_columns = layout.ruled and layout.places and not sample.hints.row_names
    is_settled = layout.units or layout.framed or has_ruled_columns
    if not is_settled and sample.hints.row_names is not False:
        # A header with a single name has no delimiter, so each is tried.
        for mark in DELIMITERS.values() if delimiter == WHOLE_LINE else [delimiter]:
            padding = ("",) * (sum(layout.padded_widths[:1]) - len(layout.names))
            with_names = Layout(mark, ("", *layout.names, *padding), header[0], header[0] + 1)
            if mark == SPACE:
                with_names = with_blanks(sample, header, with_names, below)
            if chosen := with_row_names(sample, header[1], layout, with_names, below):
                return chosen, 1
    rows = [layout.split(text) for _, text in below]
    if delimiter == WHOLE_LINE:
        return layout, sum(is_value(cells[0]) for cells in rows) / len(rows)
    return layout, sum(len(cells) == len(layout.names) for cells in rows) / len(rows)


def _fit_layout(sample: Sample, header: Line, delimiter: str, below: Sequence[Line]) -> Layout:
    number, text = header[0], uncommented(header[1])
    layout = Layout(delimiter, (), number, number + 1)
    if delimiter == SPACE:
        return with_blanks(sample, header, layout, below)
    rows = [row for _, row in join_quoted_lines(below, delimiter)]
    framed = delimiter == "|" and is_framed([text, *rows])
    names, *cells = (
        framed_cells(row) if framed else fields(row, delimiter) for row in [text, *rows]
    )
    width = len(names)
    while cells and width > 1 and not names[width - 1] and _is_padding(cells, width - 1, delimiter):
        width -= 1
    usual = Counter(map(len, cells or [names])).most_common(1)[0][0]
    rule = sample.rule_under(number)
    return replace(
        layout,
        names=tuple(names[:width]),
        padded_widths=(len(names), usual),
        ruled="-" in rule and (delimiter in rule or delimiter == "|"),
        framed=framed,
    )


def is_framed(lines: list[str]) -> bool:
    """Whether the first line starts with a pipe, and so does each other that has one."""
    starts = [line.lstrip().startswith("|") for line in lines if "|" in line]
    return "|" in lines[0] and all(starts)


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
    if any(map(is_value, cells)) or all(map(is_missing, cells)):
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
