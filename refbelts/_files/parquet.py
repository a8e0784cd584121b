"""Parquet files, which pyarrow reads, a few rows at a time."""

from collections.abc import Iterator
from typing import Any

from refbelts._base.extras import require
from refbelts._files.cells import RAGGED, Field, to_cell
from refbelts._files.ecsv_reader import declared_units
from refbelts._files.input_file import InputFile
from refbelts._files.table import Row, Table

_ROWS_AT_ONCE = 2000
_FLOATS = {"halffloat": "float16", "float": "float32", "double": "float64"}


def parquet_table(source: InputFile) -> Table:
    """The table of a Parquet file, with the units that astropy may have stored in it."""
    parquet, numpy = require("pyarrow.parquet", "parquet"), require("numpy", "parquet")
    types = require("pyarrow.types", "parquet")
    with source.parsing("Parquet file"), source.path.open("rb") as file:
        schema = parquet.read_schema(file)
        described = (schema.metadata or {}).get(b"table_meta_yaml", b"").decode()
    units = declared_units(described.splitlines()) if described else {}

    def field(name: str, kind: Any) -> Field:
        shape: tuple[int, ...] = ()
        while hasattr(kind, "value_type"):
            if not types.is_dictionary(kind):
                shape = (kind.list_size,) if hasattr(kind, "list_size") and not shape else RAGGED
            kind = kind.value_type
        named = types.is_integer(kind) or types.is_boolean(kind)
        other = "" if types.is_decimal(kind) else "string"
        datatype = str(kind) if named else _FLOATS.get(str(kind), other)
        return Field(name, units.get(name, ""), datatype, shape)

    def at_stored_precision(value: Any, datatype: str) -> Any:
        """pyarrow widens each float to a double, whose shortest decimal is longer."""
        if isinstance(value, list):
            return [at_stored_precision(item, datatype) for item in value]
        narrow = isinstance(value, float) and datatype in ("float16", "float32")
        return getattr(numpy, datatype)(value) if narrow else value

    def cells(column: Any, each: Field) -> list[str]:
        values = (column.cast("string") if types.is_temporal(column.type) else column).to_pylist()
        if types.is_duration(column.type):
            # A bare count of microseconds would pass for an exposure in seconds.
            values = [value and f"{value} {column.type.unit}" for value in values]
        return [to_cell(at_stored_precision(value, each.datatype)) for value in values]

    fields = tuple(map(field, schema.names, schema.types))

    def rows() -> Iterator[Row]:
        done = 0
        with source.path.open("rb") as file:
            batches = parquet.ParquetFile(file).iter_batches(_ROWS_AT_ONCE, use_threads=False)
            while True:
                with source.parsing("Parquet file"):
                    if (batch := next(batches, None)) is None:
                        return
                    columns = list(map(cells, batch.columns, fields))
                for number, row in enumerate(zip(*columns, strict=True), done + 1):
                    yield Row(number, list(row))
                done += len(batch)

    return Table(source.name, fields, rows, decimal=source.hints.decimal)
