"""Add an interval, and any further results, to every row of a catalogue."""

import pickle
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import count
from typing import Any

from refbelts._base import progress
from refbelts._base.errors import InputError
from refbelts._files.cells import Field
from refbelts._files.hints import Column, normalized_name
from refbelts._files.output_table import OutputTable
from refbelts._files.units import unbracketed
from refbelts._inputs.exact import shown
from refbelts._models import MODELS
from refbelts._models.model import EXPOSURE
from refbelts._tables.compute import Job, note_lines, outcomes
from refbelts._tables.entries import Entries
from refbelts._tables.inputs import CORRECTION
from refbelts._tables.results import THRESHOLD, TYPESET
from refbelts._tables.units import is_exposure, stated_unit
from refbelts._tables.workers import Workers

#: The bad rows beyond this many are reported in the output alone.
_MAX_REPORTED_ROWS = 20


@contextmanager
def with_results(
    entries: Entries,
    job: Job,
    workers: Workers,
    warn: Callable[[str], None],
    chosen: Sequence[int] = (),
) -> Iterator[tuple[OutputTable, int]]:
    """The table with its new columns, and the number of bad rows. `warn` is told of the first few.

    `chosen` has the positions of the columns to keep, from `chosen_columns`. The rows wait in a
    temporary file, since the column of errors is added only if some row is bad.
    """
    table, total, bad = entries.table, entries.length, 0
    notes: Counter[str] = Counter()
    blanks = ("",) * len(job.outputs)
    with tempfile.TemporaryFile() as spool:
        progress.report("Rows", 0, total)
        with closing(outcomes(entries, job, workers)) as results:
            for done, (entry, outcome) in enumerate(results, 1):
                pickle.dump([*entry.cells, *(outcome.values or blanks), outcome.error], spool)
                notes.update(outcome.notes)
                bad += bool(outcome.error)
                if outcome.error and bad <= _MAX_REPORTED_ROWS:
                    warn(f"{table.name}: {outcome.error}")
                if done == total and entry.row.is_total and entries.by is None:
                    place = table.place(entry.row)
                    warn(f"{table.name}: {place} looks like a total, but is taken as a row")
                progress.report("Rows", done, total)
        for line in note_lines(notes, entries):
            warn(line)
        fields = [*entries.fields, *_added_fields(entries, job)]
        order = chosen or range(len(fields) if bad else len(fields) - 1)
        inputs = {k for each in entries.positions.values() for k in each if k < len(entries.fields)}
        ours = range(len(entries.fields), len(fields) - 1)

        def rows() -> Iterator[list[str]]:
            spool.seek(0)
            return (
                [cells[k] for k in order] for cells in (pickle.load(spool) for _ in range(total))
            )

        numeric = [
            place for place, k in enumerate(order) if k in ours or k in {*inputs, entries.by}
        ]
        typeset = {
            place: TYPESET[fields[k].name]
            for place, k in enumerate(order)
            if k in ours and fields[k].name in TYPESET
        }
        record, kept = _record(entries, job), [fields[k] for k in order]
        yield OutputTable(record, kept, rows, total, table.keywords, numeric, typeset), bad


def _record(entries: Entries, job: Job) -> dict[str, Any]:
    """What all rows share, and the heading and any declared unit of each input."""
    record, table = job.describe(entries.positions), entries.table
    is_summed = entries.by is not None and MODELS[entries.model].is_single_count
    fields = entries.fields if is_summed else table.fields
    columns = entries.positions if is_summed else entries.columns
    record["columns"] = {
        name: fields[indices[0]].name if len(indices) == 1 else [fields[k].name for k in indices]
        for name, indices in columns.items()
    }
    used = (fields[index] for indices in columns.values() for index in indices)
    if units := {field.name: field.unit for field in used if field.unit}:
        record["units"] = units
    return record if entries.by is None else record | {"by": table.names[entries.by]}


def added_names(entries: Entries, job: Job) -> list[str]:
    """lower, upper, the other new columns and error, with the first suffix that makes them new."""
    taken = {normalized_name(field.name) for field in entries.fields}

    def unused_names(*names: str) -> list[str]:
        choices = ([f"{name}_{k}" if k > 1 else name for name in names] for k in count(1))
        return next(choice for choice in choices if taken.isdisjoint(map(normalized_name, choice)))

    groups = (group.names(MODELS[job.model]) for group in job.groups)
    return [name for names in (*groups, ["error"]) for name in unused_names(*names)]


def chosen_columns(entries: Entries, job: Job, texts: Sequence[str]) -> list[int]:
    """The positions in the output of the columns that --columns names."""
    names = [*(field.name for field in entries.fields), *added_names(entries, job)]
    positions = []
    for text in texts:
        for part in [text] if text in names else map(str.strip, text.split(",")):
            found = [k for k, name in enumerate(names) if name == part] or [
                k for k, name in enumerate(names) if Column("", (part,)).matches(name)
            ]
            if not found and part in map(str, range(1, len(names) + 1)):
                found = [int(part) - 1]
            if len(found) != 1:
                raise InputError(
                    f"the output has {'several columns' if found else 'no column'} {shown(part)}; "
                    f"give --columns names or positions among {', '.join(map(shown, names))}"
                )
            positions += found
    return list(dict.fromkeys(positions))


def _added_fields(entries: Entries, job: Job) -> list[Field]:
    unit = _unit_of_ends(entries)
    kinds = [
        (unit if group.is_limit(name) else "", "int64" if name == THRESHOLD else "float64")
        for group in job.groups
        for name in group.names(MODELS[job.model])
    ]
    names = added_names(entries, job)
    return [Field(name, *kind) for name, kind in zip(names, [*kinds, ("", "string")], strict=True)]


def _unit_of_ends(entries: Entries) -> str:
    """The observation's unit times the correction's over the exposure's, if that is known."""
    table = entries.table
    first = {name: indices[0] for name, indices in entries.columns.items()}
    if "signals" in first:
        signal = first["signals"]
        return f"1 / {_bracketed(table.unit(signal))}" if is_exposure(table, signal) else ""
    units = {name: table.fields[index].unit for name, index in first.items()}
    if CORRECTION.name in first and stated_unit(table, first[CORRECTION.name]):
        units = {name: stated_unit(table, index) for name, index in first.items()}
    unit, per = next(iter(units.values())), units.get(EXPOSURE.name, "")
    if not per and EXPOSURE.name in (*entries.positions, *entries.settings):
        return ""
    if not (factor := units.get(CORRECTION.name)):
        return f"{unit or 1} / {_bracketed(per)}" if per else unit
    # A factor such as erg / (cm2 ct) turns counts into something else.
    unit = unit or ("ct" if re.search(r"\b(?:ct|counts?)\b", factor) else "")
    # astropy reads no fraction within brackets, so all are brought over one stroke.
    (top, *under), (own, *own_under), (time, *over) = (u.split("/") for u in (factor, unit, per))
    above, below = _product([top, own, *over]), _product([*under, *own_under, time])
    return f"{above or 1} / {_bracketed(below)}" if below else above


def _product(units: list[str]) -> str:
    return " ".join(unbracketed(unit.strip()) for unit in units if unit.strip() not in ("", "1"))


def _bracketed(unit: str) -> str:
    return unit if unit.isalnum() else f"({unit})"
