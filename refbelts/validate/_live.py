"""Cases that are computed as they are needed: random ones, named ones, and a hunt's."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any, TypeAlias

from refbelts._base import progress
from refbelts._base.errors import InputError
from refbelts._inputs.exact import input_error
from refbelts.golden import Case, Suite
from refbelts.golden._compute import compute_case
from refbelts.golden._inputs import LISTS, Inputs, case_id, flat
from refbelts.validate._judge import Verdict, is_explained, judge
from refbelts.validate._programs import Program
from refbelts.validate._space import Space
from refbelts.validate._tolerance import Tolerance

Points: TypeAlias = str | Mapping[str, Any] | Iterable[str | Mapping[str, Any]]

#: For N random cases, the ranges count as exhausted after _TRIES_EACH·N + _TRIES draws.
_TRIES_EACH, _TRIES = 20, 200
#: Why a hunt skips a case. The keys are stored in JSON reports.
SKIP_REASONS = {
    "ill_conditioned": "so ill conditioned that rounding explains the error",
    "no_reference": "outside the suite's domain or our limits",
    "not_chosen": "outside the ranges or tags",
}


def random_cases(space: Space, count: int, seed: int) -> tuple[list[Case], int]:
    """Fresh cases within the ranges, and how many draws fell outside and were replaced."""
    cases: dict[str, Case] = {}
    outside = 0
    for inputs, moved in islice(space.draws(seed), _TRIES_EACH * count + _TRIES):
        case = case_inside(space, inputs, "random")
        outside += moved or case is None
        if case:
            cases[case.id] = case
        progress.report("Computing fresh cases", len(cases), count)
        if len(cases) == count:
            break
    return list(cases.values()), outside


def cases_at(suite: Suite, points: Points) -> list[Case]:
    """The cases with the user's own inputs, each a mapping or a text like "n=3,cl=0.9"."""
    listed = [points] if isinstance(points, str | Mapping) else points
    inputs = [_read_point(point) if isinstance(point, str) else point for point in listed]
    return list(dict.fromkeys(compute_case(suite.name, each) for each in inputs))


def point_text(inputs: Inputs) -> str:
    """The text from which `cases_at` makes these inputs."""
    return ",".join(f"{name}={flat(value)}" for name, value in inputs.items())


def _read_point(text: str) -> dict[str, Any]:
    pairs = [[side.strip() for side in part.split("=")] for part in text.split(",")]
    if any(len(pair) != 2 for pair in pairs) or len({pair[0] for pair in pairs}) < len(pairs):
        remedy = "write it as n=3,background=0.5,cl=0.9, with spaces between a list's entries"
        raise input_error("at", text, f"does not give each input once; {remedy}")
    return {name: value.split() if name in LISTS else value for name, value in pairs}


def case_inside(space: Space, inputs: Inputs, *reasons: str) -> Case | None:
    """The case for these inputs, or None outside the ranges, the suite's domain or our limits."""
    try:
        case = compute_case(space.suite, inputs, reasons) if space.ranges.hold(inputs) else None
    except InputError:
        return None
    return case if case and space.ranges.admit(case) else None


class BudgetExhausted(Exception):
    """The cases that were allowed have all been used."""


class Trials:
    """Runs the program on the inputs that a search chooses, each once, within a budget."""

    def __init__(
        self, space: Space, program: Program, tolerance: Tolerance, chosen: Callable[[Case], bool]
    ) -> None:
        self._space, self._program, self._chosen = space, program, chosen
        self.tolerance = tolerance
        self.verdicts: list[Verdict] = []
        #: The cases that the program was asked, skipped ones included.
        self.asked: list[Case] = []
        self.skipped: Counter[str] = Counter()
        self._seen: dict[str, Verdict | None] = {}
        self._left, self._time_out = 0, 1

    def allow(self, cases: int, time_out: int = 1) -> None:
        """Allow so many more cases. One that times out counts as `time_out` cases."""
        self._left, self._time_out = cases, time_out

    def run(self, inputs: Inputs) -> Verdict | None:
        """The verdict at these inputs, or None if they are skipped."""
        if self._left <= 0:
            raise BudgetExhausted
        identifier = case_id(self._space.suite, inputs)
        if identifier not in self._seen:
            outcome = self._try(inputs)
            if isinstance(outcome, str):
                self.skipped[outcome] += 1
                self._seen[identifier] = None
            else:
                self.verdicts.append(outcome)
                self._seen[identifier] = outcome
                self._left -= self._time_out if outcome.status == "timed-out" else 1
        return self._seen[identifier]

    def _try(self, inputs: Inputs) -> Verdict | str:
        """The verdict, or a key of `SKIP_REASONS`."""
        ranges, tolerance = self._space.ranges, self.tolerance
        if not ranges.hold(inputs):
            return "not_chosen"
        try:
            case = compute_case(self._space.suite, inputs)
        except InputError:
            return "no_reference"
        if not (ranges.admit(case) and self._chosen(case)):
            return "not_chosen"
        if not tolerance.has_reference(case):
            return "no_reference"
        self.asked.append(case)
        verdict = judge(case, self._program.ask(case), tolerance)
        # A search steers towards large errors, so it would fail any code near an output's zero.
        if tolerance.floats and is_explained(verdict, tolerance):
            return "ill_conditioned"
        return verdict
