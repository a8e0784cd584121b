"""Every claim, by id, in the order of the report; and its place in the paper."""

from refbelts.proofs import _notation as notation
from refbelts.proofs._claim import BEYOND, ClaimDefinition
from refbelts.proofs._claims import (
    binned,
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

#: The modules of claims, each with the table of notation that it needs.
_MODULES = {
    foundations: notation.GENERAL,
    gaussian: notation.GAUSSIAN,
    gaussian_conditional: notation.GAUSSIAN,
    gaussian_coverage: notation.GAUSSIAN,
    gaussian_conservative: notation.GAUSSIAN,
    poisson: notation.POISSON,
    poisson_conditional: notation.POISSON,
    poisson_coverage: notation.POISSON,
    events: notation.EVENTS,
    events_mode: notation.EVENTS,
    events_limits: notation.EVENTS,
    figures: notation.GAUSSIAN,
    uncertain: notation.UNCERTAIN,
    profile: notation.UNCERTAIN,
    binned: notation.BINNED,
}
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
    "Sec. 6": "Sec. 6: partial separation of signal and background",
    "Sec. 7": "Sec. 7: concluding remarks",
    "Appendix": "Appendix: coverage and optimality",
    BEYOND: BEYOND,
}


def section_of(id: str) -> str:
    """The first section in which a claim occurs."""
    return CLAIMS[id].section.replace("Secs.", "Sec.").partition(",")[0]


def claims_in_section(section: str) -> list[str]:
    """The ids in a section and its subsections; `section` is "4", "4.1", "appendix" or "beyond"."""
    ids = []
    for id, claim in CLAIMS.items():
        # A claim can stand in several sections, as in "Secs. 2, 5.2".
        places = claim.section.lower().replace(",", "").split()
        if any(place == section or place.startswith(f"{section}.") for place in places):
            ids.append(id)
    return ids


def notation_for(ids: set[str]) -> list[notation.Notation]:
    """The tables of notation that these claims need."""
    modules = {CLAIMS[id].steps.__module__ for id in ids}
    tables = [notation.GENERAL]
    for module, table in _MODULES.items():
        if module.__name__ in modules and table not in tables:
            tables.append(table)
    return tables


def place_in_paper(id: str) -> tuple[int, int]:
    """A key to sort by. Within a section, the modules and their claims follow the paper."""
    return list(SECTIONS).index(section_of(id)), [each.id for each in _ALL].index(id)
