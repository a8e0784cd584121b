"""Split a header into names by the structure of the lines below it: a rule, units and rows.

What the names mean plays no part in that, so every command splits a file alike. It only settles
what the structure leaves open, here in `_with_each_word` and in `row_names`.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from refbelts._files.aligned import Alignment, align, are_numbers
from refbelts._files.hints import DELIMITERS, SPACE
from refbelts._files.layout import REMARK, WHOLE_LINE, Blanks, Layout, unframed
from refbelts._files.numbers import is_missing, is_number
from refbelts._files.plus_minus import glued, has_own_column, is_value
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
from refbelts._inputs.exact import shown

_RDB_TYPE = re.compile(r"\d*[SN]")


def header_words(line: str, phrases: bool) -> list[Word]:
    """The names in a header whose cells are separated by blanks."""
    return words(re.split(r"\s#\s(?=\S)", uncommented(line))[0], phrases)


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
    return _with_each_word(sample, header[1], layout, below), fit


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
                with_names = _with_blanks(sample, header, with_names, below)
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
        return _with_blanks(sample, header, layout, below)
    rows = [row for _, row in join_quoted_lines(below, delimiter)]
    framed = delimiter == "|" and is_framed([text, *rows])
    names, *cells = (fields(unframed(row) if framed else row, delimiter) for row in [text, *rows])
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


def _with_blanks(sample: Sample, header: Line, layout: Layout, below: Sequence[Line]) -> Layout:
    """A layout whose cells blanks separate. If it has names already, the first is for row names."""
    text, rule = header[1], sample.rule_under(header[0])
    is_parted = any(has_own_column(uncommented(text), row) for _, row in below[:2])
    layout = replace(layout, joins_errors=not is_parted)
    rows = [glued(row) if layout.joins_errors else row for _, row in below]
    dashes = words(rule.replace("+", SPACE))
    found = _alignment(text, rows, dashes, row_names=bool(layout.names))
    phrases = [word.text for word in header_words(text, True)]
    # Words may stand under part of a name by chance, above all where tabs move them.
    has_one_word_each = bool(rows) and all(len(words(row)) == len(phrases) for row in rows)
    may_be_chance = "\t" in text or (has_one_word_each and not dashes)
    if found and may_be_chance and list(filter(None, found.names)) != phrases:
        found = None
    if layout.names:
        places = found.places if found and found.names == layout.names else ()
        layout = replace(layout, places=places)
    elif found is None:
        layout = replace(layout, names=_unaligned_names(text, rows, len(dashes)))
    else:
        # Unless the rule has a piece for it, a first column with no heading may hold row names.
        first = 0 if found.names[0] or len(dashes) == len(found.names) else 1
        layout = replace(layout, names=found.names[first:], places=found.places[first:])
    if found and layout.places and found.is_ambiguous:
        problem = f"a single space in line {header[0]} may stand within a heading or between two"
        layout = replace(layout, ambiguity=f"{problem}; put two spaces between the columns")
    elif found and layout.places and found.doubtful:
        is_joined = any(found.doubtful in name for name in layout.names)
        layout = replace(layout, note=_spacing_note(found.doubtful, is_joined))
    layout = replace(layout, ruled=len(dashes) == len(layout.names))
    if even := _split_evenly(text, len(layout.names), rows):
        # With a fixed gap, cells may line up under the wrong names by chance.
        agreed = all(layout.split(row) == cells for row, cells in even.items())
        return replace(layout, blanks="wide", places=layout.places if agreed else ())
    return replace(layout, blanks=_blank_rule(text, layout, rows))


def _spacing_note(heading: str, is_joined: bool) -> str:
    return (
        f"{shown(heading)} is taken to head {'one column' if is_joined else 'two columns'}; to "
        "be sure, put two spaces between columns, or quote each cell that holds a space"
    )


def _alignment(
    header: str, rows: list[str], dashes: list[Word], row_names: bool
) -> Alignment | None:
    """The columns by the rule's dashes, or else by the gaps that line up."""
    heads = header_words(header, False)
    if row_names:
        if not heads or heads[0].start < 2:
            return None
        heads = [Word("", 0, 1), *heads]
    rows = [REMARK.split(row)[0] for row in rows]
    # A remark below the table need not line up.
    numeric = [row for row in rows if any(map(is_number, row.split()))]
    for some in (rows, numeric) if len(numeric) < len(rows) else (rows,):
        # With a piece of the rule above it, a # starts a heading and not a comment.
        if len(dashes) > 1 and (found := align(words(uncommented(header)), some, dashes)):
            return found
        # Cells that are always one space apart line up only by chance.
        if any("  " in row or "\t" in row for row in some) and (found := align(heads, some, [])):
            # The # of a commented header may have pushed its names to the right.
            is_pushed = is_comment(header) and not found.names[0] and not row_names
            if not (is_pushed and all(len(words(row)) == len(heads) for row in some)):
                return found
    return None


def _unaligned_names(header: str, rows: list[str], dashes: int) -> tuple[str, ...]:
    """A single space stands within a name only if the rule or the rows have as few cells."""
    singles, phrases = (tuple(w.text for w in header_words(header, each)) for each in (False, True))
    has_wide_gap = re.search(r"\S(?:  |\s*\t)\s*\S", uncommented(header))
    if not has_wide_gap or dashes == len(singles):
        return singles
    for_singles = sum(len(words(row)) == len(singles) for row in rows)

    def fits_phrases(row: str) -> bool:
        cells = [word.text for word in words(row, phrases=True)]
        # An indented header leaves room for the names of the rows.
        has_width = len(cells) in (len(phrases), len(phrases) + header.startswith(SPACE))
        is_doubtful = for_singles and any(map(are_numbers, cells))
        return len(words(row)) == len(phrases) or (has_width and not is_doubtful)

    fits = sum(map(fits_phrases, rows)) >= max(for_singles, 1) or not rows
    return phrases if dashes == len(phrases) or fits else singles


def _with_each_word(sample: Sample, header: str, layout: Layout, below: Sequence[Line]) -> Layout:
    """Split a column "n b" if each of its cells has two words too, and they are no one name."""
    singles = tuple(word.text for word in header_words(header, False))
    sizes = [len(name.split()) for name in layout.names]
    if layout.delimiter not in (SPACE, "\t") or layout.ruled or sample.hints.delimiter == "\t":
        return layout
    if not len(sizes) < len(singles) == sum(sizes):
        return layout
    rows = [layout.split(text) for number, text in below if number >= layout.first_line]
    rows = [cells for cells in rows if len(cells) == len(sizes)]
    if any([len(cell.split()) for cell in cells] != sizes for cells in rows):
        return layout
    split = Layout(SPACE, singles, layout.header_line, layout.first_line)
    if rows and all(any(map(are_numbers, cells)) for cells in rows):
        return split
    row_words = [SPACE.join(cells).split() for cells in rows]
    numeric = [name for k, name in enumerate(singles) if all(is_number(r[k]) for r in row_words)]
    if sample.hits(numeric) > sample.hits(layout.names):
        joined = next(name for name in layout.names if SPACE in name)
        return replace(split, note=_spacing_note(joined, False))
    return layout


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
    if len(lines[0]) != width or len(gaps) != 1 or gaps == {1}:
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
