"""The interval of each row of a catalogue."""

from collections import OrderedDict
from collections.abc import Collection, Generator, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import tee
from typing import Any, NamedTuple

from refbelts import InputError, RefbeltsError
from refbelts._base import version
from refbelts._calls.batch import in_order
from refbelts._calls.doubles import double_ends, double_figures
from refbelts._files.cells import Masked
from refbelts._files.table import Row, Table
from refbelts._inputs.exact import read_digits, to_text
from refbelts._inputs.level import DEFAULT_CL
from refbelts._models import MODELS
from refbelts._results.result import optional_inputs
from refbelts._results.significance import FIGURES
from refbelts._tables.inputs import INPUTS, with_factors
from refbelts._tables.units import is_percent
from refbelts._tables.workers import Workers

ENDS = ("lower", "upper")
#: The outcomes that are kept for repeated rows take about this many bytes, and each this many
#: besides its text.
_KEPT_BYTES, _OVERHEAD = 4 * 2**20, 700


class Outcome(NamedTuple):
    """A row's results, or why it has none."""

    values: tuple[str, ...] = ()
    error: str = ""


@dataclass(frozen=True)
class Job:
    """What is the same for all rows. It is sent to the workers, which call it on each."""

    model: str
    settings: Mapping[str, Any]
    version: str
    #: Whether each result is the nearest double, and not a decimal of the digits asked for.
    doubles: bool = False
    significance: bool = False

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of a row's results."""
        return ENDS + FIGURES * self.significance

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
        if self.significance and not (model.significance and model.family(given) is model):
            raise InputError(
                "--significance needs counts over a known background, or on and off counts, "
                "with no further errors; leave it out"
            )
        inputs = {name: to_text(value) for name, value in values.items()}
        return {
            "model": self.model,
            "method": procedure.method,
            "cl": str(procedure.level),
            **({} if self.doubles else {"digits": digits}),
            "inputs": inputs | dict(optional_inputs(procedure)),
        }

    def __call__(self, cells: dict[str, str] | None) -> Outcome:
        if self.version != version.__version__:
            raise RefbeltsError(
                f"a worker has refbelts {version.__version__}; install {self.version} on each"
            )
        if cells is None:
            return Outcome()
        try:
            arguments = with_factors(MODELS[self.model], {**cells, **self.settings})
            return Outcome((self._doubles if self.doubles else self._decimals)(arguments))
        except RefbeltsError as error:
            return Outcome(error=str(error))

    def _decimals(self, arguments: Mapping[str, Any]) -> tuple[str, ...]:
        model = MODELS[self.model]
        result = model.interval(**arguments).to_dict()
        if self.significance and model.significance:
            inputs = (arguments[name] for name in model.case_inputs)
            result |= model.significance(*inputs, digits=result["digits"]).to_dict()
        return tuple(result[name] or "" for name in self.outputs)

    def _doubles(self, arguments: Mapping[str, Any]) -> tuple[str, ...]:
        ends = double_ends(self.model, **arguments)
        figures = double_figures(self.model, **arguments) if self.significance else ()
        return tuple("" if value is None else repr(value) for value in (*ends, *figures))


class _Recent:
    """The outcomes of the latest distinct rows. Each is in a list, empty until it is known."""

    def __init__(self, digits: int) -> None:
        self._boxes: OrderedDict[str, list[Outcome]] = OrderedDict()
        self._fixed, self._size = _OVERHEAD + digits, 0

    def box(self, key: str) -> tuple[list[Outcome], bool]:
        """The list for a row's inputs, and whether it is new."""
        if key in self._boxes:
            self._boxes.move_to_end(key)
            return self._boxes[key], False
        box = self._boxes[key] = []
        self._size += self._fixed + len(key)
        while self._size > _KEPT_BYTES:
            self._size -= self._fixed + len(self._boxes.popitem(last=False)[0])
        return box, True


def outcomes(
    table: Table, columns: dict[str, int], job: Job, workers: Workers
) -> Generator[tuple[Row, Outcome], None, None]:
    """Each row in order, with its results or with an error that starts with its place."""
    recent = _Recent(job.describe(columns).get("digits", 20) * len(job.outputs))

    def number(row: Row, name: str, index: int) -> str:
        if INPUTS[name].unit != "fraction":
            return table.number(row, index)
        if row.cells[index].endswith("%") and not isinstance(row.cells[index], Masked):
            cells = [cell.removesuffix("%").rstrip() for cell in row.cells]
            return table.number(row._replace(cells=cells), index) + "%"
        return table.number(row, index) + "%" * is_percent(table, index)

    def read(row: Row) -> tuple[Row, dict[str, str] | None, list[Outcome] | InputError]:
        try:
            cells = {name: number(row, name, index) for name, index in columns.items()}
        except InputError as error:
            return row, None, error.with_traceback(None)
        box, new = recent.box(" ".join(cells.values()))
        return row, cells if new else None, box

    sent, kept = tee(map(read, table))
    calls = (cells for _, cells, _ in sent)
    with closing(in_order(job, calls, workers.executor, workers.ahead, cancel=False)) as results:
        for computed, (row, cells, box) in zip(results, kept, strict=True):
            if isinstance(box, InputError):
                yield row, Outcome(error=str(box))
                continue
            # Results come in order, so the first of equal rows has filled the list for the others.
            box += [computed] * (cells is not None)
            [outcome] = box
            if outcome.error:
                # A refusal starts with its argument's name. Other errors go to the observation.
                index = columns.get(outcome.error.partition(" ")[0], next(iter(columns.values())))
                outcome = Outcome(error=f"{table.place(row, index)}: {outcome.error}")
            yield row, outcome
