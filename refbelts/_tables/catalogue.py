"""Add the ends of an interval to every row of a catalogue."""

import json
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from itertools import count
from typing import Any

from refbelts import __version__
from refbelts._base import progress
from refbelts._files.hints import folded
from refbelts._files.table import Table
from refbelts._models import MODELS
from refbelts._numerics.exact import read_digits, to_text
from refbelts._results.result import optional_inputs
from refbelts._tables.compute import Job, outcomes
from refbelts._tables.formats import Sheet
from refbelts._tables.workers import Workers


def describe(model: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    """What all rows share, for the record. A bad setting is refused here, and not in each row."""
    levels = {name: settings[name] for name in ("cl", "alpha", "upper_cl") if name in settings}
    procedure = MODELS[model].procedure(settings.get("method", "shortest"), **levels)
    digits = read_digits(settings.get("digits", 20))
    procedure.check_count(0, digits)
    readers = {entry.name: entry.read for entry in MODELS[model].arguments}
    inputs = {k: to_text(read(k, settings[k])) for k, read in readers.items() if k in settings}
    return {
        "model": model,
        "method": procedure.method,
        "cl": str(procedure.level),
        "digits": digits,
        "inputs": inputs | dict(optional_inputs(procedure)),
    }


@contextmanager
def with_intervals(
    table: Table,
    model: str,
    columns: dict[str, int],
    settings: Mapping[str, Any],
    workers: Workers,
    complain: Callable[[str], None],
) -> Iterator[tuple[Sheet, int]]:
    """The table with its new columns, and the number of bad rows, each told to `complain`.

    The rows wait in a temporary file, since only the last one settles whether there are errors.
    """
    record = describe(model, settings)
    record["columns"] = {name: table.names[index] for name, index in columns.items()}
    progress.report("Reading")
    total, bad = sum(1 for _ in table), 0
    commas = table.comma_columns(columns.values())
    job = Job(model, settings, __version__)
    with tempfile.TemporaryFile("w+", encoding="ascii") as spool:
        progress.report("Rows", 0, total)
        with closing(outcomes(table, columns, job, workers)) as results:
            for done, (row, outcome) in enumerate(results, 1):
                spool.write(json.dumps([*table.tidied(row, commas), *outcome]) + "\n")
                if outcome.error:
                    bad += 1
                    complain(outcome.error)
                progress.report("Rows", done, total)
        spool.seek(0)
        names = [*table.names, *added_names(table, bad > 0)]
        rows = (json.loads(line)[: len(names)] for line in spool)
        yield Sheet(record, names, rows, total), bad


def added_names(table: Table, errors: bool) -> list[str]:
    """lower, upper and perhaps error, each with the first suffix that makes it new."""
    taken = set(map(folded, table.names))

    def fresh(*names: str) -> list[str]:
        choices = ([f"{name}_{k}" if k > 1 else name for name in names] for k in count(1))
        return next(choice for choice in choices if taken.isdisjoint(map(folded, choice)))

    return fresh("lower", "upper") + fresh("error") * errors
