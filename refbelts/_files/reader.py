"""The one reader of users' tables."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from refbelts._base.errors import InputError
from refbelts._files.fits import SIGNATURE, fits_table
from refbelts._files.hints import Column, Hints
from refbelts._files.source import first_bytes, plain_file
from refbelts._files.table import Row, Table
from refbelts._files.text import text_table

__all__ = ["Column", "Hints", "Row", "Table", "open_table"]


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
        if first_bytes(path).startswith(SIGNATURE):
            with fits_table(path, name, hints.hdu, wanted) as table:
                yield table
        elif hints.hdu is not None:
            raise InputError(f"{name} is not a FITS file; leave out --hdu")
        else:
            yield text_table(path, name, hints, wanted, warn)
