"""Tell a scan, which has a set of bins for each mass, from the bins of one search."""

import re
from collections.abc import Callable, Sequence

from refbelts._files.hints import normalized_name, without_unit
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import shown
from refbelts._tables.inputs import column_flags

_HYPOTHESIS = re.compile(
    r"m|m(?:[ahx]|zp?|z'|dm|ll?p|chi|phi|gev|tev)|.*mass|mass(?:[gmkt]?ev|point)|coupling|c?tau|"
    r"lifetime|model|hypothesis|benchmark|(?:signal)?point"
)


def note_if_scan(
    table: Table,
    rows: Sequence[Row],
    unused: Sequence[int],
    data: Sequence[int],
    signal: int,
    warn: Callable[[str], None],
) -> None:
    """Point to --by if some unused column parts the rows into sets of several bins.

    It must be headed like a mass, or else each set must have the same `data` under other signals.
    """
    for index in unused:
        groups: dict[str, list[Row]] = {}
        for row in rows:
            groups.setdefault(row.cells[index], []).append(row)
        if len(groups) < 2 or 2 * len(groups) > len(rows):
            continue
        sets = groups.values()
        observed = {tuple(tuple(row.cells[k] for k in data) for row in each) for each in sets}
        signals = {tuple(row.cells[signal] for row in each) for each in sets}
        repeats_data = len(observed) == 1 < len(signals) and len(set(*observed)) > 1
        if repeats_data or _HYPOTHESIS.fullmatch(normalized_name(without_unit(table.names[index]))):
            warn(
                f"all {len(rows)} rows are combined into one result, but they look like a scan "
                f"over {len(groups)} values of {shown(table.names[index])}; for a result at each, "
                f"use `refbelts table FILE {column_flags(table, '--by', [index])}`"
            )
            return
