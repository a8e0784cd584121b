"""The one reader of users' tables."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from refbelts._base.errors import InputError
from refbelts._files.archives import MRT_START, fixed_width_table, is_ipac, tdat_table
from refbelts._files.fits_reader import SIGNATURE, fits_table
from refbelts._files.hints import Column, Hints
from refbelts._files.html import html_table
from refbelts._files.input_file import InputFile
from refbelts._files.json_table import is_json, json_table
from refbelts._files.latex import LATEX_START, latex_table
from refbelts._files.other_kinds import check_text_kind
from refbelts._files.parquet import parquet_table
from refbelts._files.source import first_bytes, first_text, last_bytes, plain_file
from refbelts._files.table import Row, Table
from refbelts._files.text import text_table
from refbelts._files.votable import votable
from refbelts._files.workbooks import is_workbook, workbook_table

__all__ = ["STANDARD_INPUT", "Column", "Hints", "Row", "Table", "open_table"]

#: What messages call the file "-".
STANDARD_INPUT = "standard input"

#: How VizieR and IRSA say, in a comment or a keyword of a text table, that rows were left out.
_TRUNCATION = re.compile(rb"^(?:#INFO|\\).*?(QUERY_STATUS\W+OVERFLOW|truncated result)", re.M)


@contextmanager
def open_table(
    file: str,
    wanted: Sequence[Column],
    hints: Hints,
    warn: Callable[[str], None],
    *,
    needs_all_rows: bool = False,
) -> Iterator[Table]:
    """Open a file, or standard input if `file` is "-", whatever form its table has.

    `wanted` lists every column that the caller may ask for, since their names mark the header.
    `warn` hears of each guess that the user should check. A file that says that it lacks some
    rows is refused if the caller `needs_all_rows`, and otherwise gets a warning.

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
    name = STANDARD_INPUT if file == "-" else file
    with plain_file(file) as path:
        table = _table(InputFile(path, name, hints, wanted, warn))
        if table.truncation:
            cause = f"{name} lacks some rows, since {table.truncation}"
            if needs_all_rows:
                raise InputError(f"{cause}; the result needs them all, so run the query again")
            warn(f"{cause}; only the rows that it holds are used")
        if hints.transpose:
            table = table.transposed()
        table.wanted = wanted
        yield table


def _table(source: InputFile) -> Table:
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
    if not start.startswith(b"PAR1"):
        check_text_kind(source.name, text)
    if LATEX_START.search(text) or text.lstrip().startswith(r"\documentclass"):
        return latex_table(source)
    if source.hints.hdu is not None:
        raise InputError(f"{source.name} is not a FITS file or a workbook; leave out --hdu")
    if start.startswith((b"PAR1", b"PARE")) and last_bytes(source.path, 4) == b"PARE":
        raise InputError(f"{source.name} is an encrypted Parquet file; save a copy without a key")
    if start.startswith(b"PAR1\x15"):
        return parquet_table(source)
    if is_json(text):
        return json_table(source)
    if is_ipac(text):
        table = fixed_width_table("IPAC", source)
    elif MRT_START.search(text):
        table = fixed_width_table("MRT", source)
    elif text.startswith("<HEADER>"):
        table = tdat_table(source)
    else:
        table = text_table(source.path, source.name, source.hints, source.wanted, source.warn)
    if note := _TRUNCATION.search(start + b"\n" + last_bytes(source.path)):
        table.truncation = f"the server cut the query short ({note[1].decode('latin-1')})"
    return table
