"""Tables in text: delimited, aligned or ECSV."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import dropwhile
from pathlib import Path

from refbelts._base.errors import InputError
from refbelts._files.detect import find_layout
from refbelts._files.hints import DELIMITERS, SPACE, Column, Hints
from refbelts._files.layout import WHOLE_LINE, Layout
from refbelts._files.numbers import is_number
from refbelts._files.records import Line, is_comment, is_filler, joined
from refbelts._files.source import find_encoding
from refbelts._files.table import Row, Table
from refbelts._files.units import ecsv_units

#: The layout is judged by this many lines, not counting comments.
_SAMPLE = 200
#: A header may be a comment, with lines of units or dashes below it.
_COMMENTS_KEPT = 4
_IPAC_TYPES = re.compile(r"(?:\|[ -]*(?:char|date|double|float|int|long|real)[ -]*)+\|", re.I)


def text_table(
    path: Path, name: str, hints: Hints, wanted: Sequence[Column], warn: Callable[[str], None]
) -> Table:
    """The table in a text file."""
    lines = partial(_lines, path, find_encoding(path, name, hints.encoding, warn))
    if _is_ipac(lines()):
        raise InputError(f"{name} is an IPAC table, which is not read; save it as CSV or FITS")
    hints = _declared(lines(), hints)
    try:
        sample = _sample(lines(), hints.header_line or 0)
        layout = find_layout(sample, hints, wanted, lambda text: warn(f"{name}: {text}"))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    warned: set[int] = set()

    def note_comment(number: int) -> None:
        if not warned:
            warned.add(number)
            warn(
                f"{name}: line {number} looks like a row, but it and any like it are skipped as "
                "comments; to keep one, put its first cell in double quotes"
            )

    def rows() -> Iterator[Row]:
        return _rows(lines(), layout, note_comment)

    units = ecsv_units(text for _, text in lines())
    return Table(name, layout.names, rows, hints.decimal, layout.delimiter, _declared_units=units)


def _is_ipac(lines: Iterator[Line]) -> bool:
    """Below its keywords it has names between bars, and then types or rows without bars."""
    body = (text.strip() for _, text in lines if text.strip() and not text.startswith("\\"))
    names, below = next(body, ""), next(body, "|")
    if not (names.startswith("|") and names.endswith("|")) or is_filler(names):
        return False
    barless = "|" not in below and not is_filler(below) and not is_comment(below)
    return barless or _IPAC_TYPES.fullmatch(below) is not None


def _lines(path: Path, encoding: str) -> Iterator[Line]:
    # Only a comment can still hold a byte that the encoding lacks.
    with path.open(encoding=encoding, errors="replace") as file:
        for number, line in enumerate(file, 1):
            # Files that were joined end to end carry a byte-order mark at each seam.
            yield number, line.rstrip("\n").lstrip("\ufeff")


def _declared(lines: Iterator[Line], hints: Hints) -> Hints:
    """Add what a file says of itself, in Excel's sep= line or in an ECSV preamble."""
    first = next(lines, (1, ""))[1]
    if match := re.fullmatch(r'"?sep=([,;|\t])"?[,;\s]*', first, re.IGNORECASE):
        return replace(hints, delimiter=hints.delimiter or match[1])
    if first.startswith("# %ECSV"):
        delimiter = SPACE
        for number, line in lines:
            if re.fullmatch(r"""# delimiter: *['"]?,['"]?\s*""", line):
                delimiter = ","
            if line.strip() and not line.startswith("#"):
                return Hints(None, hints.delimiter or delimiter, ".", hints.header_line or number)
    return hints


def _sample(lines: Iterator[Line], start: int) -> list[Line]:
    sample: list[Line] = []
    comments: list[Line] = []
    count = 0
    for number, text in lines:
        if number < start or is_filler(text):
            continue
        if is_comment(text) and number != start:
            comments = [*comments[1 - _COMMENTS_KEPT :], (number, text)]
            continue
        sample += [*comments, (number, text)]
        comments, count = [], count + 1
        if count == _SAMPLE:
            break
    return sample


def _rows(lines: Iterator[Line], layout: Layout, note: Callable[[int], None]) -> Iterator[Row]:
    width, delimiter = len(layout.names), layout.delimiter
    lines = dropwhile(lambda line: line[0] < layout.first_line, lines)
    if delimiter != WHOLE_LINE:
        lines = joined(lines, delimiter)
    started = False
    for number, text in lines:
        # A short cut for the million lines of an event list.
        if delimiter == WHOLE_LINE and text[:1].isdigit():
            started = True
            yield Row(number, [text.strip()])
            continue
        # Among the rows of a single column, dashes stand for a missing value.
        if is_filler(text) and not (started and width == 1 and "-" in text):
            continue
        cells = layout.cut(text)
        if is_comment(text):
            named_by_hash = len(cells) == width > 1 and re.match(r"\s*#\S", text)
            if named_by_hash and any(map(is_number, cells)):
                note(number)
        elif len(cells) != width:
            yield Row(number, cells + [""] * (width - len(cells)), _misfit(len(cells), layout))
        elif width == 1 or any(cells):
            started = True
            yield Row(number, cells)


def _misfit(count: int, layout: Layout) -> str:
    kind = next(name for name, mark in DELIMITERS.items() if mark == layout.delimiter)
    width = len(layout.names)
    remedy = f"quote any cell that holds a {kind}" if count > width else "fill in each column"
    return f"the row has {count} cell{'s' * (count != 1)} and the table {width}; {remedy}"
