"""The rows of a text table. A line below the header is skipped only if it is known to be no row."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._files.hints import DELIMITERS, SPACE
from refbelts._files.layout import WHOLE_LINE, Layout
from refbelts._files.numbers import is_missing, is_number, is_plain
from refbelts._files.plus_minus import is_value
from refbelts._files.records import Line, is_comment, is_filler, join_quoted_lines, uncommented
from refbelts._files.sample import Sample
from refbelts._files.table import Row, Skipped

COMMENTED_ROW_WARNING = (
    "line {} looks like a row, but it and any like it are skipped as comments; to keep one, put "
    "its first cell in double quotes"
)


def text_rows(
    sample: Sample, name: str, layout: Layout, warn: Callable[[str], None], skipped: Skipped
) -> Iterator[Row]:
    """The rows of a table. What is skipped, but may be a row, is noted in `skipped`."""
    width, delimiter = len(layout.names), layout.delimiter
    lines: Iterator[Line] = islice(sample.source(), layout.first_line - 1, None)
    if delimiter != WHOLE_LINE:
        lines = join_quoted_lines(lines, delimiter)
    if width == 1:
        lines = _recording_empty_lines(lines, bool(layout.header_line), skipped)
    started = commented_row = False
    gap = second_table = None
    for number, text in lines:
        # Two fast paths, since an event list may have a million lines.
        if delimiter == WHOLE_LINE and text[:1].isdigit() and len(text) <= limits.CELL_LENGTH:
            started = True
            yield Row(number, [text.strip()])
            continue
        cells = layout.split(text)
        ordinary = len(cells) == width and "#" not in text and any(map(is_plain, cells))
        if ordinary and not second_table and len(text) <= limits.CELL_LENGTH:
            started, gap = True, None
            yield Row(number, cells)
            continue
        # Among the rows of a single column, dashes stand for a missing value.
        filler = is_filler(text) and not (started and width == 1 and "-" in text)
        # Right under the header, dashes mean "no unit". Between blanks, "" is an empty cell.
        blank = not any(cells) if started else set(cells) <= {"", "-"}
        if filler or (blank and width > 1 and not (delimiter == SPACE and '"' in text)):
            # VizieR has a row of units above its rule, and Markdown's rule may be one dash wide.
            in_head = not started and (number + 1 in sample.rules or ("|" in text and "-" in text))
            if not in_head and _has_empty_cells(layout, text, cells):
                skipped.cells = skipped.cells or number
            gap = gap or ""
            continue
        if width > 1 and (header := _header_in(sample, layout, text, cells, gap is not None)):
            # HEPData gives each variable a block of its own, and often the same names.
            if header == layout.names and not (gap or "").startswith("#:"):
                continue
            if sample.hints.header_line:
                warn(f"the table ends before line {number}, which is the header of another")
                return
            second_table = second_table or (
                f"line {number} starts another table; give the header of one with --header-line"
            )
        if is_comment(text):
            named_by_hash = len(cells) == width > 1 and re.match(r"\s*#\S", text)
            if named_by_hash and not commented_row and any(map(is_number, cells)):
                commented_row = True
                warn(COMMENTED_ROW_WARNING.format(number))
            gap = text
            continue
        started, gap = True, None
        row = checked_row(name, (number, text), cells, layout)
        yield row._replace(fault=second_table) if second_table else row


def _has_empty_cells(layout: Layout, text: str, cells: list[str]) -> bool:
    """Whether a line that is skipped may be a row with every value missing, not just a spacer."""
    if re.fullmatch(r"\s*+[,;|][\s,;|]*+", text):
        return True
    if layout.delimiter == SPACE and text.isspace():
        return len(text) >= len(layout.names) - 1 > 0
    return len(cells) == len(layout.names) > 1 and set(cells) <= {"", "-", "--"}


def _recording_empty_lines(lines: Iterable[Line], headed: bool, skipped: Skipped) -> Iterator[Line]:
    """In a lone column, a missing value may be an empty line, or blanks as wide as a value."""
    follows, width, empty_line, has_adjacent_rows = headed, None, None, False
    for number, text in lines:
        if is_comment(text):
            follows, empty_line = False, None
        elif text.strip():
            if follows:
                skipped.line, has_adjacent_rows = (
                    skipped.line or empty_line,
                    has_adjacent_rows or not empty_line,
                )
            follows, width, empty_line = True, len(text), None
        elif text and width in (None, len(text)):
            skipped.cells = skipped.cells or number
        else:
            empty_line = empty_line or number
        yield number, text
    # R and spreadsheets write a missing value so. A double-spaced file has no two rows together.
    if headed and has_adjacent_rows:
        skipped.cells = skipped.cells or skipped.line


def _header_in(
    sample: Sample, layout: Layout, text: str, cells: list[str], after_gap: bool
) -> tuple[str, ...] | None:
    """The names in a line, if it is a header as wide as the table's own."""
    if not (commented := is_comment(text)) and any(map(is_value, cells)):
        return None
    if commented:
        cells = layout.split(uncommented(text).lstrip(" "))
    if not layout.names[0] and len(cells) == len(layout.names) - 1:
        cells = ["", *cells]
    if len(cells) != len(layout.names) or any(map(is_number, cells)):
        return None
    wanted = sample.named(layout.names)
    if any(is_missing(cells[k]) or re.match(r"\W*\d", cells[k]) for k in wanted):
        return None
    known = {*sample.named(cells), *(k for k, c in enumerate(cells) if c and c in layout.names)}
    if commented:
        # A remark may well list the columns, and in any order.
        is_header = len(known) > 1 and is_comment(dict(sample.lines).get(layout.header_line, ""))
    else:
        is_header = len(known) > 1 or (bool(wanted or known) and after_gap) or 0 in known
    return tuple(cells) if is_header else None


def checked_row(name: str, line: Line, cells: list[str], layout: Layout) -> Row:
    """The row of a line's cells, with a fault unless there is one for each column."""
    (number, text), width, count = line, len(layout.names), len(cells)
    if len(text) > limits.CELL_LENGTH and max(map(len, cells)) > limits.CELL_LENGTH:
        raise InputError(
            f"{name}: line {number} has a cell that is past the limit of {limits.CELL_LENGTH} "
            "characters; shorten it"
        )
    if count == width:
        return Row(number, cells)
    kind = next(kind for kind, mark in DELIMITERS.items() if mark == layout.delimiter)
    remedy = f"quote any cell that holds a {kind}" if count > width else "fill in each column"
    size = "1 cell" if count == 1 else f"{count} cells"
    fault = f"the row has {size} and the table {width}; {remedy}"
    return Row(number, cells + [""] * (width - count), fault)
