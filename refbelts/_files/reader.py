"""The one reader of users' tables."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from refbelts._base.errors import InputError
from refbelts._files.fits import SIGNATURE, fits_table
from refbelts._files.hints import Column, Hints
from refbelts._files.journals import LATEX_START, archive_table, is_ipac, latex_table
from refbelts._files.json_table import is_json, json_table
from refbelts._files.parquet import parquet_table
from refbelts._files.sheets import html_table, is_workbook, workbook_table
from refbelts._files.source import first_bytes, first_text, plain_file
from refbelts._files.table import Row, Table
from refbelts._files.text import text_table
from refbelts._files.typed import Source
from refbelts._files.votable import votable

__all__ = ["Column", "Hints", "Row", "Table", "open_table"]

_MRT = re.compile(r"^ *Byte-by-byte Description.*\n-+ *\n *Bytes +Format", re.I | re.M)


@contextmanager
def open_table(
    file: str, wanted: Sequence[Column], hints: Hints, warn: Callable[[str], None]
) -> Iterator[Table]:
    """Open a file, or standard input if `file` is "-", whatever form its table has.

    `wanted` lists every column that the caller may ask for, since their names mark the header.
    `warn` hears of each guess that the user should check.

    >>> import pathlib, tempfile
    >>> count = Column("the count", ("n", "counts"), "--n-column")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sources.csv")
    ...     _ = path.write_text("My survey\\nName;Counts\\nA;3,0\\n", encoding="utf-16")
    ...     with open_table(str(path), [count], Hints(), print) as table:
    ...         index = table.require(count)
    ...         [(row.line, row.cells[0], table.number(row, index)) for row in table]
    [(3, 'A', '3.0')]
    """
    name = "standard input" if file == "-" else file
    with plain_file(file) as path:
        yield _table(Source(path, name, hints, wanted, warn))


def _table(source: Source) -> Table:
    """The content alone tells the format."""
    start, text = first_bytes(source.path), first_text(source.path)
    markup = text.lstrip().startswith("<")
    if start.startswith(SIGNATURE):
        return fits_table(source)
    if is_workbook(source.path, start):
        return workbook_table(source)
    if markup and re.search(r"<(?:\w+:)?VOTABLE\b", text):
        return votable(source)
    if markup and re.search(r"<(?:html|tr)[\s>]", text, re.IGNORECASE):
        return html_table(source)
    if LATEX_START.search(text) or text.lstrip().startswith(r"\documentclass"):
        return latex_table(source)
    if source.hints.hdu is not None:
        raise InputError(f"{source.name} is not a FITS file or a workbook; leave out --hdu")
    if start.startswith(b"PAR1\x15"):
        return parquet_table(source)
    if is_json(text):
        return json_table(source)
    archives = {
        "IPAC": is_ipac(text),
        "MRT": _MRT.search(text),
        "TDAT": text.startswith("<HEADER>"),
    }
    for kind in filter(archives.get, archives):
        return archive_table(kind, source)
    return text_table(source.path, source.name, source.hints, source.wanted, source.warn)
