"""Every claim, by id, in the order of the report; and its place in the paper."""

from refbelts.proofs._claim import BEYOND, ClaimDefinition
from refbelts.proofs._claims import (
    events,
    events_limits,
    events_mode,
    figures,
    foundations,
    gaussian,
    gaussian_conditional,
    gaussian_conservative,
    gaussian_coverage,
    poisson,
    poisson_conditional,
    poisson_coverage,
    profile,
    uncertain,
)

_MODULES = (
    foundations,
    gaussian,
    gaussian_conditional,
    gaussian_coverage,
    gaussian_conservative,
    poisson,
    poisson_conditional,
    poisson_coverage,
    events,
    events_mode,
    events_limits,
    figures,
    uncertain,
    profile,
)
_ALL = [
    value
    for module in _MODULES
    for value in vars(module).values()
    if isinstance(value, ClaimDefinition) and value.steps.__module__ == module.__name__
]

#: The errata come last, where a reader finds them together.
CLAIMS = {each.id: each for each in sorted(_ALL, key=lambda each: each.id.startswith("erratum-"))}

#: The parts of the paper in their order, each with a heading.
SECTIONS = {
    "Sec. 2": "Sec. 2: the unified approach",
    "Sec. 3": "Sec. 3: the 1999 procedure",
    "Sec. 4": "Sec. 4: credible intervals",
    "Sec. 4.1": "Sec. 4.1: the Gaussian interval",
    "Sec. 4.2": "Sec. 4.2: the Poisson interval",
    "Sec. 5.1": "Sec. 5.1: Gaussian coverage",
    "Sec. 5.2": "Sec. 5.2: Poisson coverage",
    "Sec. 6": "Sec. 6: events that are partly told from background",
    "Sec. 7": "Sec. 7: concluding remarks",
    "Appendix": "Appendix: coverage and optimality",
    BEYOND: BEYOND,
}


def section_of(id: str) -> str:
    """The first section in which a claim occurs."""
    return CLAIMS[id].section.replace("Secs.", "Sec.").partition(",")[0]


def place_in_paper(id: str) -> tuple[int, int]:
    """A key to sort by. Within a section, the modules and their claims follow the paper."""
    return list(SECTIONS).index(section_of(id)), [each.id for each in _ALL].index(id)
