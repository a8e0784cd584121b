"""VOTables, which astropy reads."""

import io
import re
import warnings
from collections.abc import Iterator
from xml.parsers import expat

from refbelts._base.errors import InputError
from refbelts._base.extras import require
from refbelts._files.cells import RAGGED, Field, datatype_of, typed
from refbelts._files.source import check_whole, read_whole
from refbelts._files.table import Row, Table
from refbelts._files.typed import Source


def votable(source: Source) -> Table:
    """The table that --hdu names, or the one that has most of the wanted columns."""
    library = require("astropy.io.votable", "fits")
    content = read_whole(source.path, source.name)
    with source.parsing("VOTable"):
        _check(content, source.name)
        # In a file older than version 1.3, astropy would read an empty integer as 0.
        content = re.sub(
            rb"""(VOTABLE\s[^>]*?version=["'])v?1\.[012]""", rb"\g<1>1.3", content, count=1
        )
        # It would also mend an integer that is out of range, or an array of the wrong length.
        for code in ("W49", "W51", "E02"):
            warnings.simplefilter("error", getattr(library.exceptions, code))
        document = library.parse(io.BytesIO(content), verify="warn", invalid="exception")
        tables = dict(enumerate(document.iter_tables(), 1))
        names = {k: (t.name or "", [f.name for f in t.fields]) for k, t in tables.items()}
        table = tables[source.choose(names)]
        columns = [table.array[key] for key in table.array.dtype.names or ()]
        fields = []
        for each, column in zip(table.fields, columns, strict=True):
            datatype, shape = datatype_of(column.dtype), column.shape[1:]
            if column.dtype == object and "char" not in each.datatype.lower():
                datatype, shape = datatype_of(column[0].dtype) if len(column) else "", RAGGED
            fields.append(Field(each.name, str(each.unit or ""), datatype, shape))

    def rows() -> Iterator[Row]:
        for number, values in enumerate(zip(*columns, strict=True), 1):
            yield Row(number, list(map(typed, values)))

    return Table(source.name, tuple(fields), rows, _decimal=source.hints.decimal)


def _check(content: bytes, name: str) -> None:
    """Refuse rows that lie elsewhere, which astropy would fetch, and too many values."""
    values = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal values
        values += 1
        check_whole(name, values=values)
        linked = any(key.endswith("href") for key in attributes)
        if linked and tag.upper().endswith("STREAM"):
            raise InputError(f"{name} only links to its rows; give a VOTable that holds them")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(content, True)
