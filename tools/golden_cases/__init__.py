"""Which cases the files hold. Add freely, but never drop or alter one: ids are permanent."""

from refbelts.golden._catalogue import Spec, spec_of
from refbelts.golden._inputs import Inputs, case_id, spell_all
from tools.golden_cases import (
    background_error,
    binned,
    counts,
    events,
    functions,
    gaussian,
    onoff,
    onoff_efficiency,
    uncertain,
)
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


def selected(suite: str) -> list[tuple[Inputs, set[str]]]:
    """The distinct inputs of a suite in file order, each with the reasons that chose it."""
    spec = spec_of(suite)
    found: dict[str, tuple[Inputs, set[str]]] = {}
    for values, reasons in _picks(spec):
        inputs = spell_all(spec.inputs, dict(zip(spec.inputs, values, strict=True)))
        held, held_reasons = found.setdefault(case_id(suite, inputs), (inputs, set()))
        assert held == inputs, f"two cases of {suite} have one id"
        held_reasons.update(reasons.split())
    return list(found.values())


def _picks(spec: Spec) -> Picks:
    if spec.kind == "special":
        return _SPECIAL[spec.name]()
    chosen: Picks = getattr(_BY_MODEL[spec.model], spec.kind)(spec)
    return chosen
