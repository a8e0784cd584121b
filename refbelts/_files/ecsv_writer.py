"""Write a catalogue as ECSV, a row at a time and with no extra."""

import json
import re
from collections.abc import Iterator
from typing import Any

from refbelts._files.cells import RAGGED, Masked
from refbelts._files.escape import visible
from refbelts._files.output_table import OutputTable, StoredColumn, stored_columns


def ecsv_lines(output: OutputTable) -> Iterator[str]:
    """The lines of the file."""
    columns = stored_columns(output)
    for column in columns:
        if column.datatype.startswith("complex"):
            column.keep_as_text()
    names = [" ".join(visible(column.field.name).split()) for column in columns]
    yield "# %ECSV 1.0\n# ---\n# datatype:\n"
    for name, column in zip(names, columns, strict=True):
        entry = {"name": name, "unit": column.field.unit, "datatype": column.datatype}
        if column.shape:
            lengths = "null" if column.shape == RAGGED else ",".join(map(str, column.shape))
            entry |= {"datatype": "string", "subtype": f"{column.datatype}[{lengths}]"}
        yield f"# - {{{', '.join(f'{k}: {_yaml(v)}' for k, v in entry.items() if v)}}}\n"
    yield f"# meta: {_yaml({'refbelts': output.settings})}\n# schema: astropy-2.0\n"
    yield " ".join(map(_quoted, names)) + "\n"
    for cells in output.rows():
        yield " ".join(map(_cell, columns, cells)) + "\n"


def _yaml(value: Any) -> str:
    """JSON is YAML, but for the characters that YAML takes for line ends or forbids."""
    text = json.dumps(value, ensure_ascii=False)
    return re.sub("[\x7f-\x9f\u2028\u2029\ufffe\uffff]", lambda m: f"\\u{ord(m[0]):04x}", text)


def _quoted(text: str) -> str:
    if re.fullmatch(r'[^\s"#]+', text):
        return text
    return '"' + text.replace('"', '""') + '"'


def _cell(column: StoredColumn, cell: str) -> str:
    if column.datatype == "string":
        return _quoted("" if isinstance(cell, Masked) else visible(cell))
    values = column.values(cell)
    if not column.shape:
        return _quoted((values[0] or "").title() if column.datatype == "bool" else values[0] or "")
    read = {"b": lambda text: text.lower() == "true", "f": float}.get(column.datatype[0], int)
    nested: list[Any] = [None if value is None else read(value) for value in values]
    for length in column.shape[:0:-1]:
        nested = [nested[k : k + length] for k in range(0, len(nested), length)]
    return json.dumps(nested, separators=(",", ":"))
