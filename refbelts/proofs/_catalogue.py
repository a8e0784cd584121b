"""Every claim, by id, in the order of the report."""

from refbelts.proofs._claim import Argument
from refbelts.proofs._claims import (
    events,
    events_mode,
    figures,
    foundations,
    gaussian,
    gaussian_conditional,
    gaussian_conservative,
    gaussian_coverage,
    poisson,
    poisson_conditional,
)

_MODULES = (
    foundations,
    gaussian,
    gaussian_conditional,
    gaussian_coverage,
    gaussian_conservative,
    poisson,
    poisson_conditional,
    events,
    events_mode,
    figures,
)
_ALL = [
    value
    for module in _MODULES
    for value in vars(module).values()
    if isinstance(value, Argument) and value.steps.__module__ == module.__name__
]

#: The errata come last, where a reader finds them together.
CLAIMS = {each.id: each for each in sorted(_ALL, key=lambda each: each.id.startswith("erratum-"))}
