"""Tables in text, delimited or aligned."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from pathlib import Path

from refbelts._base.errors import InputError
from refbelts._files.cells import Field
from refbelts._files.detect import find_layout
from refbelts._files.ecsv_reader import ecsv_table
from refbelts._files.hepdata import hepdata_table
from refbelts._files.hints import Column, Hints
from refbelts._files.numbers import is_number
from refbelts._files.records import Line
from refbelts._files.rows import text_rows
from refbelts._files.sample import Lines, Sample
from refbelts._files.source import find_encoding
from refbelts._files.table import Skipped, Table

_QDP_COMMAND = re.compile(
    r"\s*(?:READ +[ST]ERR?\b[\d ]*|SKIP +(?:ON|OFF|SING\w*|DOUB\w*)\s*)", re.I
)
_QDP_BREAK = re.compile(r"\s*NO(?:[\s,]+NO)*+\s*")
#: A frame that is drawn with Unicode's lines is read as one of pipes and dashes.
_BOXES = dict.fromkeys(range(0x2500, 0x2580), "+")
_BOXES.update(zip(map(ord, "─━═│┃║┆"), "--=||||", strict=True))
_BOX_CHARACTERS = set(map(chr, _BOXES))


def text_table(
    path: Path, name: str, hints: Hints, wanted: Sequence[Column], warn: Callable[[str], None]
) -> Table:
    """The table in a text file."""
    lines: Lines = partial(_lines, path, find_encoding(path, name, hints.encoding, warn))
    first = next((text for _, text in lines() if text.strip()), "")
    if first.startswith("# %ECSV"):
        return ecsv_table(lines, name, hints, warn)
    if first.startswith("#:"):
        table = None if hints.header_line else hepdata_table(lines, name, warn)
        return table or replace(detect_table(lines, name, hints, wanted, warn), qualifiers={})
    if match := re.fullmatch(r'"?sep=([,;|\t])"?[,;\s]*', first, re.IGNORECASE):
        hints = replace(hints, delimiter=hints.delimiter or match[1])
    elif first.startswith("!") or _QDP_COMMAND.fullmatch(first):
        # A cell that QDP's comment does not name is an error bar, and never the name of its row.
        hints = replace(hints, row_names=bool(hints.row_names))
        table = detect_table(partial(_from_qdp, lines), name, hints, wanted, warn)
        return table if table.delimiter == ";" else replace(table, delimiter=None)
    return detect_table(lines, name, hints, wanted, warn)


def detect_table(
    lines: Lines, name: str, hints: Hints, wanted: Sequence[Column], warn: Callable[[str], None]
) -> Table:
    """The table in some lines, whose layout has to be found."""
    # The rows are read more than once, and each warning is due only once.
    warn_once = cache(lambda text: warn(f"{name}: {text}"))
    sample = Sample(lines, hints, () if hints.transpose else wanted)
    try:
        layout = find_layout(sample, warn_once)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    fields = tuple(map(Field, layout.names, layout.units or [""] * len(layout.names)))
    skipped = Skipped()
    rows = partial(text_rows, sample, name, layout, warn_once, skipped)
    # No spreadsheet draws a rule under the header, as VizieR does.
    delimiter = None if layout.ruled else layout.delimiter
    return Table(name, fields, rows, "line", hints.decimal, delimiter, skipped)


def _lines(path: Path, encoding: str) -> Iterator[Line]:
    # Only a comment can still hold a byte that the encoding lacks.
    with path.open(encoding=encoding, errors="replace") as file:
        for number, line in enumerate(file, 1):
            # Files that were joined end to end carry a byte-order mark at each seam.
            text = line.rstrip("\n").lstrip("\ufeff")
            yield number, text.translate(_BOXES) if text[:1] in _BOX_CHARACTERS else text


def _from_qdp(lines: Lines) -> Iterator[Line]:
    """QDP has comments after !, commands, and rows of NO between its blocks.

    Its columns are named only in a comment, which astropy's reader of it would drop.
    """
    has_commands = any(_QDP_COMMAND.fullmatch(text) for _, text in islice(lines(), 50))
    for number, text in lines():
        cells = text.split()
        if _QDP_COMMAND.fullmatch(text):
            yield number, ""
        elif _QDP_BREAK.fullmatch(text):
            # It is also how astropy writes a row that is masked throughout.
            yield number, ","
        elif text.lstrip().startswith("!"):
            if has_commands and not re.search(r'\S  |[\t,;"]', text):
                # Among names that single spaces part, "Err (pos)" is one.
                text = re.sub(r"[^\s!]+ (?:\([^()]*\)|\[[^\[\]]*\])(?!\S)", r'"\g<0>"', text)
            yield number, text.replace("!", "#", 1)
        elif has_commands and "\t" not in text and all(c == "NO" or is_number(c) for c in cells):
            # QDP's format is free, so where a number stands under the names means nothing.
            yield number, " ".join(cells)
        else:
            yield number, text
