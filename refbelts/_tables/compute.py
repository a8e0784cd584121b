"""The results of each row of a catalogue."""

from collections import Counter, OrderedDict
from collections.abc import Collection, Generator, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import tee
from typing import Any, NamedTuple

from gmpy2 import mpq

from refbelts import InputError, RefbeltsError
from refbelts._base import version
from refbelts._calls.batch import in_order
from refbelts._inputs.exact import read_digits, read_real, to_text
from refbelts._inputs.level import DEFAULT_CL, read_level
from refbelts._models import MODELS
from refbelts._results.result import optional_inputs
from refbelts._tables.entries import Entries, Entry
from refbelts._tables.inputs import EFFICIENCY_ERROR, with_factors
from refbelts._tables.quadrature import TotalErrors, with_total_errors
from refbelts._tables.results import (
    DETECTION_LIMIT,
    EXPECTED_SIGNIFICANCE,
    INTERVAL,
    SENSITIVITY,
    SIGNIFICANCE,
    ColumnGroup,
)
from refbelts._tables.values import Values
from refbelts._tables.workers import Workers

_DEFAULT_POWER = "0.5"
#: The outcomes that are kept for repeated rows take about this many bytes, and each this many
#: besides its text.
_CACHE_BYTES, _BYTES_PER_ENTRY = 4 * 2**20, 700


class Outcome(NamedTuple):
    """A row's results, or why it has none."""

    #: One text for each of `Job.outputs`. An infinite significance is empty.
    values: tuple[str, ...] = ()
    error: str = ""
    #: The input that the error is about, if it is about one.
    argument: str = ""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Job:
    """What is the same for all rows. It is sent to the workers, which call it on each."""

    model: str
    settings: Mapping[str, Any]
    version: str
    #: Whether each result is the nearest double, and not a decimal of the digits asked for.
    doubles: bool = False
    #: Which groups of columns follow the interval.
    significance: bool = False
    sensitivity: bool = False
    detection_limit: bool = False
    #: Whether there are no counts, and so only expected results.
    blind: bool = False

    @property
    def groups(self) -> list[ColumnGroup]:
        """The groups of columns that each row gets."""
        optional = (
            (INTERVAL, not self.blind),
            (EXPECTED_SIGNIFICANCE if self.blind else SIGNIFICANCE, self.significance),
            (SENSITIVITY, self.sensitivity),
            (DETECTION_LIMIT, self.detection_limit),
        )
        return [group for group, is_wanted in optional if is_wanted]

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of a row's results."""
        return tuple(name for group in self.groups for name in group.names(MODELS[self.model]))

    def describe(self, columns: Collection[str]) -> dict[str, Any]:
        """What all rows share, for the record. A bad setting is refused here, not in each row."""
        model, settings = MODELS[self.model], self.settings
        readers = {entry.name: entry.read for entry in model.arguments}
        values = {k: read(k, settings[k]) for k, read in readers.items() if k in settings}
        given = [e.name for e in model.inputs if e.name in columns or values.get(e.name)]
        levels = settings.get("cl", DEFAULT_CL), settings.get("alpha"), settings.get("upper_cl")
        procedure = model.procedure_for(given, settings.get("method", "shortest"), *levels)
        digits = read_digits(settings.get("digits", 20))
        procedure.check_count(0, digits)
        for group in self.groups:
            if group.function_of(model) is None:
                raise InputError(
                    f"{group.flag} needs counts over a background, or on and off counts, since "
                    f"{group.meaning} is not offered for the model {self.model}; leave it out"
                )
        inputs = {name: to_text(value) for name, value in values.items()}
        if self.detection_limit:
            if EFFICIENCY_ERROR in given:
                raise InputError(
                    "a detection limit is not offered with an efficiency error; leave that error "
                    "out, or give --sensitivity in place of --detection-limit"
                )
            inputs["power"] = str(read_level(settings.get("power", _DEFAULT_POWER), name="power"))
        own_level = {}
        if "detection_cl" in settings:
            level = read_level(settings["detection_cl"], name="detection_cl")
            own_level = {"detection_cl": str(level)}
        return {
            "model": self.model,
            "method": procedure.method.name,
            "cl": str(procedure.level),
            **own_level,
            **({} if self.doubles else {"digits": digits}),
            "inputs": inputs | dict(optional_inputs(procedure)),
        }

    def __call__(self, values: Values | None) -> Outcome:
        if self.version != version.__version__:
            raise RefbeltsError(
                f"a worker has refbelts {version.__version__}; install {self.version} on each"
            )
        if values is None:
            return Outcome()
        model, settings = MODELS[self.model], {"power": _DEFAULT_POWER, **self.settings}

        def compute(inputs: Mapping[str, Any]) -> Outcome:
            arguments = with_factors(model, {**inputs, **settings})
            parts = [group.cells(model, arguments, self.doubles) for group in self.groups]
            notes = dict.fromkeys(note for _, notes in parts for note in notes)
            return Outcome(tuple(cell for cells, _ in parts for cell in cells), notes=tuple(notes))

        try:
            if model.row:
                return compute({name: _list(texts) for name, texts in values.items()})
            single = {name: texts[0] for name, texts in values.items() if len(texts) == 1}
            several = {name: texts for name, texts in values.items() if len(texts) > 1}
            if not several:
                return compute(single)
            digits = read_digits(self.settings.get("digits", 20))
            return with_total_errors(lambda totals: compute({**single, **totals}), several, digits)
        except InputError as error:
            return Outcome(error=str(error), argument=error._argument)
        except RefbeltsError as error:
            return Outcome(error=str(error))


def _list(texts: tuple[str, ...]) -> list[mpq]:
    """One input of each bin."""
    bins = [[read_real("the value", part) for part in text.split(",")] for text in texts]
    return TotalErrors(bins) if len(bins[0]) > 1 else [value for [value] in bins]


@dataclass
class _Slot:
    """Holds the outcome of all rows with the same inputs, once the first of them is computed."""

    outcome: Outcome | None = None


class _RecentRows:
    """A least-recently-used cache of the outcomes of distinct rows."""

    def __init__(self, digits: int) -> None:
        self._slots: OrderedDict[str, _Slot] = OrderedDict()
        self._bytes_per_slot, self._bytes = _BYTES_PER_ENTRY + digits, 0

    def slot(self, key: str) -> tuple[_Slot, bool]:
        """The slot for a row's inputs, and whether it is new."""
        if key in self._slots:
            self._slots.move_to_end(key)
            return self._slots[key], False
        slot = self._slots[key] = _Slot()
        self._bytes += self._bytes_per_slot + len(key)
        while self._bytes > _CACHE_BYTES:
            oldest, _ = self._slots.popitem(last=False)
            self._bytes -= self._bytes_per_slot + len(oldest)
        return slot, True


def outcomes(
    entries: Entries, job: Job, workers: Workers
) -> Generator[tuple[Entry, Outcome], None, None]:
    """Each entry in order, with its results or with an error that starts with its place.

    `Workers()` computes in this process.
    """
    recent = _RecentRows(job.describe(entries.positions).get("digits", 20) * len(job.outputs))
    observation = next(iter(entries.columns.values()))

    def prepare(entry: Entry) -> tuple[Entry, Values | None, _Slot]:
        """The entry, its inputs unless they need no computing, and where its outcome will be."""
        if isinstance(entry.values, InputError):
            return entry, None, _Slot()
        slot, is_new = recent.slot(";".join(map(" ".join, entry.values.values())))
        return entry, entry.values if is_new else None, slot

    sent, kept = tee(map(prepare, entries.read()))
    calls = (values for _, values, _ in sent)
    with closing(in_order(job, calls, workers.executor, workers.ahead, cancel=False)) as results:
        for computed, (entry, _, slot) in zip(results, kept, strict=True):
            if isinstance(entry.values, InputError):
                yield entry, Outcome(error=str(entry.values))
                continue
            # Results come in order, so the first of equal rows fills the slot for the others.
            if slot.outcome is None:
                slot.outcome = computed
            outcome = slot.outcome
            if outcome.error:
                index = entries.columns.get(outcome.argument, observation)[0]
                place = entry.label or entries.table.place(entry.row, index)
                outcome = Outcome(error=f"{place}: {outcome.error}")
            yield entry, outcome


def note_lines(notes: Counter[str], entries: Entries) -> list[str]:
    """One line for each kind of note, with its number of rows."""
    total = f"{entries.length} {entries.noun}{'s' if entries.length > 1 else ''}"
    return [f"note on {count} of {total}: {note}" for note, count in notes.items()]
