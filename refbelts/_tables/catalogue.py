"""Add an interval, and any further results, to every row of a catalogue."""

import pickle
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from itertools import count

from refbelts._base import progress
from refbelts._files.cells import Field
from refbelts._files.hints import normalized_name
from refbelts._files.output_table import OutputTable
from refbelts._files.table import Table
from refbelts._models.model import EXPOSURE
from refbelts._tables.compute import Job, outcomes
from refbelts._tables.inputs import CORRECTION
from refbelts._tables.results import THRESHOLD
from refbelts._tables.values import Columns
from refbelts._tables.workers import Workers

#: The bad rows beyond this many are reported in the output alone.
_MAX_REPORTED_ROWS = 20


@contextmanager
def with_intervals(
    table: Table,
    columns: Columns,
    job: Job,
    workers: Workers,
    warn: Callable[[str], None],
) -> Iterator[tuple[OutputTable, int]]:
    """The table with its new columns, and the number of bad rows. `warn` is told of the first few.

    The rows wait in a temporary file, since the column of errors is added only if some row is bad.
    """
    record = job.describe(columns)
    record["columns"] = {
        name: table.names[indices[0]] if len(indices) == 1 else [table.names[k] for k in indices]
        for name, indices in columns.items()
    }
    progress.report("Reading")
    total, done, bad = sum(1 for _ in table), 0, 0
    commas = table.comma_columns(k for indices in columns.values() for k in indices)
    blanks = ("",) * len(job.outputs)
    with tempfile.TemporaryFile() as spool:
        progress.report("Rows", 0, total)
        with closing(outcomes(table, columns, job, workers)) as results:
            for done, (row, (values, error, _)) in enumerate(results, 1):
                pickle.dump([*table.output_cells(row, commas), *(values or blanks), error], spool)
                bad += bool(error)
                if error and bad <= _MAX_REPORTED_ROWS:
                    warn(error)
                if done == total and row.is_total:
                    warn(f"{table.place(row)} looks like a total, but is taken as a row")
                progress.report("Rows", done, total)
        unit = _unit_of_ends(table, columns, job)
        kinds = [
            (unit if name in group.limits else "", "int64" if name == THRESHOLD else "float64")
            for group in job.groups
            for name in group.names
        ]
        added = zip(added_names(table, job, bad > 0), [*kinds, ("", "string")], strict=False)
        fields = [*table.fields[: table.width], *(Field(name, *kind) for name, kind in added)]

        def rows() -> Iterator[list[str]]:
            spool.seek(0)
            return (pickle.load(spool)[: len(fields)] for _ in range(done))

        yield OutputTable(record, fields, rows, done), bad


def added_names(table: Table, job: Job, errors: bool) -> list[str]:
    """lower, upper and the other new columns, with the first suffix that makes them new."""
    taken = set(map(normalized_name, table.names))

    def unused_names(*names: str) -> list[str]:
        choices = ([f"{name}_{k}" if k > 1 else name for name in names] for k in count(1))
        return next(choice for choice in choices if taken.isdisjoint(map(normalized_name, choice)))

    names = [name for group in job.groups for name in unused_names(*group.names)]
    return names + unused_names("error") if errors else names


def _unit_of_ends(table: Table, columns: Columns, job: Job) -> str:
    """The observation's unit over the exposure's, or none where that is not known."""
    units = {name: table.fields[indices[0]].unit for name, indices in columns.items()}
    unit = next(iter(units.values()))
    if units.get(CORRECTION.name) or EXPOSURE.name in job.settings:
        return ""
    if EXPOSURE.name not in units:
        return unit
    per = units[EXPOSURE.name]
    return per and f"{unit or 1} / {per if per.isalnum() else f'({per})'}"
