"""The layout of a table in which no line names a wanted column, from where its numbers stand."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain

from refbelts._base.errors import InputError
from refbelts._files.aligned import are_numbers, between_gutters, columns_under
from refbelts._files.header import is_framed, layout_under_header
from refbelts._files.hints import SPACE
from refbelts._files.layout import WHOLE_LINE, Layout, framed_cells
from refbelts._files.numbers import is_missing, is_number
from refbelts._files.plus_minus import is_value
from refbelts._files.records import Line, fields, words
from refbelts._files.sample import Sample
from refbelts._inputs.exact import shown

#: A cell that starts like a number, or stands for a missing one, is never taken for a name.
_STARTS_LIKE_DATA = re.compile(
    r"""["'(<>~=+−.-]*\d|(?:n/?a|null|none|[-?.]+|#\S+|"")$""", re.IGNORECASE
)
#: Nor is a mistyped number: one with letters for digits, as in O.2, or after a stray key.
_MISTYPED = re.compile(
    r"[+-]?(?=.*[\d.,]|[Oo]$)(?:[\dOoIl]*+[.,])?[\dOoIl]++(?:[eE][+-]?\d+)?|.\d*[.,]\d+(?:[eE][+-]?\d+)?"
)


def starts_with_row(sample: Sample, layout: Layout) -> bool:
    """Whether a row stands right below a header, and surely fits it."""
    cells = layout.split(dict(sample.body).get(layout.first_line, ""))
    has_value = any(is_value(cell) or (cell and is_missing(cell)) for cell in cells)
    # Under the words of a title, a cell may be two numbers, or one with its delimiter.
    if layout.delimiter == SPACE and not layout.ruled:
        is_pair = any(are_numbers(cell) and len(cell.split()) == 2 for cell in cells)
        if is_pair or any(cell.endswith((",", ";")) for cell in cells):
            return False
    doubts_row_names = layout.ambiguity and not layout.places
    return has_value and len(cells) == len(layout.names) and not doubts_row_names


def first_line_as_header(sample: Sample) -> Layout | None:
    """The layout under the first line, if that has a name for each column of the rows below."""
    if len(sample.body) < 2:
        return None
    layout, fit = layout_under_header(sample, sample.body[0])
    names = layout.names[1:] if layout.names[:1] == ("",) else layout.names
    if len(names) < 2 or any(is_value(name) or is_missing(name) for name in names):
        return None
    return layout if fit == 1 and starts_with_row(sample, layout) else None


def preamble_length(body: Sequence[Line], layout: Layout) -> int:
    """How many lines such as "LUMI,140,," stand above a line of text that fills more cells."""
    most = 0
    for count, (_, text) in enumerate(body[:-1]):
        cells = layout.split(text)
        filled = sum(not is_missing(cell) for cell in cells)
        if filled > most and not any(map(is_value, cells)):
            below = layout.split(body[count + 1][1])
            if count and filled == len(cells) and sum(map(is_value, below)) > 1:
                return count
        most = max(most, filled)
    return 0


def layout_from_numbers(
    sample: Sample, delimiters: list[str], warn: Callable[[str], None]
) -> Layout:
    """If no known name is found, the delimiter is the one that yields the most numbers."""
    body, hints, by_position = sample.body, sample.hints, sample.by_position
    if not body:
        return Layout(WHOLE_LINE, ())
    if hints.decimal == "," and len(delimiters) > 1:
        delimiters = [delimiter for delimiter in delimiters if delimiter != ","]
    layout = max((_usual_width(sample, mark) for mark in delimiters), key=lambda pair: pair[1])[0]
    width = len(layout.names)
    if hints.header_line == 0:
        above = []
    else:
        starts = (k for k, (_, text) in enumerate(body) if looks_like_row(layout, text))
        above = list(body[: next(starts, 0)])
        preamble = preamble_length(body, layout)
        if preamble and preamble >= len(above):
            above = list(body[: preamble + 1])
            warn(f"all above line {above[-1][0]} is taken for a preamble; --header-line overrides")
    if above and (titled := _with_unknown_header(sample, above, layout)):
        layout, above = titled, [line for line in above if line[0] <= titled.header_line]
    elif (
        (layout.delimiter == "," or body[0][1].startswith(","))
        and len(delimiters) > 1
        and hints.decimal is None
    ):
        rows = body[len(above) :]
        if all(is_number(text) for _, text in rows):
            if not all("," in text for _, text in rows):
                return layout_from_numbers(sample, [WHOLE_LINE], warn)
            number, text = rows[0]
            raise InputError(
                f"line {number}, {shown(text)}, may be one number or two; "
                "give --decimal comma or --delimiter comma"
            )
    spaced = (re.fullmatch(r"(?: \S+)+|\t\S+", text) for _, text in body)
    if (
        by_position
        and layout.delimiter in (SPACE, WHOLE_LINE)
        and not hints.delimiter
        and all(spaced)
    ):
        raise InputError(
            "each line starts with one blank, which may follow an empty first cell; give "
            "--delimiter space, and count the columns from the first that is filled"
        )
    if not above:
        return _without_numbering(sample, layout, warn)
    # A heading that was read needs no warning: the caller reports it if it is an unknown name.
    if not layout.header_line or (width == 1 and (by_position or len(above) > 1)):
        number, text = above[-1]
        warn(
            f"all up to line {number}, {shown(text)}, is taken for a heading and not for data; "
            "--header-line settles that"
        )
    return replace(layout, first_line=max(layout.first_line, above[-1][0] + 1))


def _with_unknown_header(sample: Sample, above: Sequence[Line], shape: Layout) -> Layout | None:
    """The layout under the last line above the numbers, or under the line before its units."""
    are_adjacent = all(k in sample.rules for k in range(above[-2:][0][0] + 1, above[-1][0]))
    for line in above[-2:] if are_adjacent else above[-1:]:
        layout, fit = layout_under_header(sample, line, shape.delimiter)
        is_spaced = layout.places or layout.blanks == "wide"
        has_own_width = is_spaced and fit == 1 and starts_with_row(sample, layout)
        has_width = has_own_width or len(layout.names) == len(shape.names)
        fits = has_width and not any(map(is_value, layout.names))
        if fits and layout.first_line > above[-1][0] and not layout.ambiguity:
            return layout
    return None


def _without_numbering(sample: Sample, layout: Layout, warn: Callable[[str], None]) -> Layout:
    """pandas heads columns that have no names with 0, 1, 2, ..., and its index with nothing."""
    number, text = sample.body[0]
    cells = [cell.strip() for cell in text.split(layout.delimiter)]
    if len(cells) > 1 and sample.hints.header_line is None:
        if cells == ["", *map(str, range(len(cells) - 1))]:
            return replace(layout, first_line=number + 1)
        if cells == list(map(str, range(len(cells)))):
            warn(
                f"line {number}, {shown(text)}, is taken for a row; if it only numbers the "
                f"columns, remove it. --header-line 0 silences this"
            )
    if layout.delimiter == "|" and not cells[0] and not layout.framed:
        warn("columns are counted from the empty one before the first |, which is column 1")
    return layout


def _usual_width(sample: Sample, delimiter: str) -> tuple[Layout, tuple[bool, int]]:
    """The columns under a delimiter, and how well it fits.

    That is whether it marks the same columns in all rows, and then how many numbers it yields.
    """
    texts = [text.partition(" #")[0] for _, text in sample.body]
    layout = Layout(delimiter, ())
    if delimiter != SPACE:
        # With no header, "|3|1.5|" may also be a row whose first and last cells are empty.
        is_drawn = bool(sample.rules) or all(text.endswith(" |") for text in texts[-2:])
        framed = delimiter == "|" and is_drawn and is_framed([t for t in texts if "|" in t] or [""])
        layout = replace(layout, framed=framed)
        rows = [framed_cells(text) if framed else fields(text, delimiter) for text in texts]
    else:
        rows = [[word.text for word in words(text)] for text in texts]
        spaced = [fields(text, SPACE) for _, text in sample.body]
        patterns = {tuple(map(bool, cells)) for cells in spaced}
        has_equal_spaces = len(set(map(len, patterns))) == 1
        is_aligned = _are_aligned(sample.body)
        if not is_aligned and has_equal_spaces and len(patterns) > 1:
            # Single spaces separate the cells, some of which are empty.
            layout, rows = replace(layout, blanks="one"), spaced
        elif not is_aligned and (places := _wide_columns(texts)):
            layout = replace(layout, names=("",) * len(places), places=places, blanks="wide")
            rows = list(map(layout.split, texts))
    numeric = [cells for cells in rows if any(map(is_value, cells))] or rows
    usual = Counter(map(len, numeric)).most_common(1)[0][0]
    fitting = [cells for cells in numeric if len(cells) == usual]
    width = max((k for cells in fitting for k, cell in enumerate(cells, 1) if cell), default=1)
    names = tuple(str(k + 1) for k in range(usual if delimiter == SPACE else width))
    count = sum(is_value(cell) for cells in fitting for cell in cells)
    # A comma with no space after it may be a decimal mark, and a run of tabs may only align cells.
    mark = ", " if delimiter == "," else delimiter
    is_in_all = all(mark in text and "\t\t" not in text for text in texts[-len(numeric) :])
    hides_columns = any(are_numbers(cell) or "  " in cell for cell in chain(*fitting))
    is_marked = delimiter != SPACE and is_in_all and len(fitting) == len(numeric)
    fit = is_marked and count > 0 and not hides_columns, count
    return replace(layout, names=names, padded_widths=(usual,)), fit


def _wide_columns(texts: list[str]) -> tuple[tuple[int, int], ...]:
    """The columns between gaps of two or more spaces, if those line up and part all numbers."""
    rows = [words(text, phrases=True) for text in texts]
    places = between_gutters(chain(*rows))
    for row in rows:
        is_crowded = len({columns_under(cell, places)[0] for cell in row}) < len(row)
        numbers = (sum(map(is_number, cell.text.split())) for cell in row)
        if is_crowded or max(numbers, default=0) > 1:
            return ()
    return tuple(places) if max(map(len, rows)) == len(places) > 1 else ()


def _are_aligned(body: Sequence[Line]) -> bool:
    rows = [words(text) for _, text in body]
    return len(set(map(len, rows))) == 1 and all(
        max(word.start for word in column) < min(word.end for word in column)
        for column in zip(*rows, strict=True)
    )


def looks_like_row(layout: Layout, line: str) -> bool:
    """Whether a line is data, and not a title or a header."""
    cells = layout.split(line)
    if cells[0] == "1" and "lower" in cells and "upper" in cells:
        # This is how our own output heads the columns of a table that had no header.
        return False
    if any(map(is_number, cells[:1])) or _STARTS_LIKE_DATA.match(line.strip()):
        return True
    if _MISTYPED.fullmatch(line.partition(" #")[0].strip()):
        return True
    return len(cells) == len(layout.names) and any(map(is_value, cells))
