"""Which cases the files hold. Add freely, but never drop or alter one: ids are permanent."""

from collections.abc import Iterator
from typing import NamedTuple

from refbelts.golden._catalogue import Spec, spec_of
from refbelts.golden._inputs import Inputs, case_id, spell_all
from tools.golden_cases import (
    background_error,
    binned,
    binned_search,
    counts,
    events,
    functions,
    gaussian,
    onoff,
    onoff_efficiency,
    uncertain,
)
from tools.golden_cases.covering import covering, found_by_sweeps
from tools.golden_cases.picks import Picks

_BY_MODEL = {
    "poisson": counts,
    "gaussian": gaussian,
    "events": events,
    "onoff": onoff,
    "uncertain": uncertain,
    "background-error": background_error,
    "onoff-efficiency": onoff_efficiency,
    "binned": binned,
    "binned-uncertain": binned,
}
_SPECIAL = {
    "gamma-tails": functions.gamma_tails,
    "normal-ppf": functions.normal_ppf,
    "c-nm": events.c_nm,
}


class Choice(NamedTuple):
    """The inputs of a case, the reasons that chose it, and the edition that added it."""

    inputs: Inputs
    reasons: set[str]
    edition: int


def selected(suite: str) -> list[Choice]:
    """The distinct cases of a suite, in file order."""
    spec = spec_of(suite)
    found: dict[str, Choice] = {}
    for edition, picks in _editions(spec):
        for values, reasons in picks:
            inputs = spell_all(spec.inputs, dict(zip(spec.inputs, values, strict=True)))
            held = found.setdefault(case_id(suite, inputs), Choice(inputs, set(), edition))
            assert held.inputs == inputs, f"two cases of {suite} have one id"
            if held.edition == edition:  # A released case keeps its tags.
                held.reasons.update(reasons.split())
    return list(found.values())


def _editions(spec: Spec) -> Iterator[tuple[int, Picks]]:
    """Groups of cases by edition. The first addition after a release starts a new one."""
    if spec.kind == "special":
        yield 1, _SPECIAL[spec.name]()
    elif binned_search.has_cases(spec):
        yield 2, getattr(binned_search, spec.kind)(spec)
    else:
        yield 1, getattr(_BY_MODEL[spec.model], spec.kind)(spec)
    yield 2, covering(spec)
    yield 2, found_by_sweeps(spec)
