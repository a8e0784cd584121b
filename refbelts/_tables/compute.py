"""The interval of each row of a catalogue."""

from collections.abc import Generator, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import tee
from typing import Any, NamedTuple

from refbelts import InputError, RefbeltsError
from refbelts._base import version
from refbelts._calls.batch import in_order
from refbelts._files.table import Row, Table
from refbelts._models import MODELS
from refbelts._tables.workers import Workers


class Outcome(NamedTuple):
    """A row's ends, or why it has none."""

    lower: str = ""
    upper: str = ""
    error: str = ""


@dataclass(frozen=True)
class Job:
    """What is the same for all rows. It is sent to the workers, which call it on each."""

    model: str
    settings: Mapping[str, Any]
    version: str

    def __call__(self, arguments: dict[str, str] | None) -> Outcome:
        if self.version != version.__version__:
            raise RefbeltsError(
                f"a worker has refbelts {version.__version__}; install {self.version} on each"
            )
        if arguments is None:
            return Outcome()
        try:
            result = MODELS[self.model].interval(**arguments, **self.settings).to_dict()
        except RefbeltsError as error:
            return Outcome(error=str(error))
        return Outcome(result["lower"], result["upper"])


def outcomes(
    table: Table, columns: dict[str, int], job: Job, workers: Workers
) -> Generator[tuple[Row, Outcome], None, None]:
    """Each row in order, with its ends or with an error that starts with its place."""

    def read(row: Row) -> tuple[Row, dict[str, str] | None, str]:
        try:
            return row, {name: table.number(row, index) for name, index in columns.items()}, ""
        except InputError as error:
            return row, None, str(error)

    sent, kept = tee(map(read, table))
    calls = (arguments for _, arguments, _ in sent)
    with closing(in_order(job, calls, workers.executor, workers.ahead, cancel=False)) as results:
        for outcome, (row, _, unread) in zip(results, kept, strict=True):
            if outcome.error:
                # A refusal starts with its argument's name. Other errors go to the observation.
                index = columns.get(outcome.error.partition(" ")[0], next(iter(columns.values())))
                outcome = Outcome(error=f"{table.place(row, index)}: {outcome.error}")
            yield row, Outcome(error=unread) if unread else outcome
