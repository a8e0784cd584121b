"""Cases for the significance of bins, their exact expected limit, and a shared efficiency."""

from fractions import Fraction

from refbelts.golden._catalogue import Spec
from tools.golden_cases import picks
from tools.golden_cases.binned import (
    Table,
    each_table,
    hard_tables,
    read_tables,
    spectrum,
    usual_tables,
)
from tools.golden_cases.picks import Picks, nines

#: With errors, which the suites that have none leave out.
_EXCESSES = """
    9 4 / 1.5 0.4 / 2 1 / 0.3 0.1
    3 1 0 2 1 / 0.4 0.7 0.2 0.9 0.3 / 1.1 0.6 0.2 1.4 0.5 / 0.05 0.1 0.05 0.2 0.1
    160 90 / 105 64 / 5 2.5 / 8 6
"""
_STRONG_EXCESSES = """
    300 200 / 3 2 / 2 1 / 0.3 0.1
    3000 1000 / 3 2 / 2 1 / 0.01 0.01
    4 9 / 3.9999999 9 / 2 3 / 1 2
"""
#: These have no counts. The last has two bins alike, so that outcomes tie.
_LOW_BACKGROUNDS = """
    1.5 0.4 / 2 1 / 0.3 0.1
    0.4 0.7 0.2 / 1.1 0.6 0.2 / 0.05 0.1 0.05
    3 / 1 / 1
    0.8 0.8 / 1 1 / 0.2 0.2
"""
#: With errors, the first has outcomes whose probabilities add up to exactly 1/2.
_LOW_EDGES = """
    1 1 / 1 1 / 1 1
    0 1.2 / 1 2 / 0 0.4
    1e-8 0.5 / 1 1 / 1e-9 0
    0.6 1.1 / 1e5 0 / 0.1 0.3
"""


def has_cases(spec: Spec) -> bool:
    """Whether a suite's cases are chosen here."""
    if spec.kind == "sensitivity" and "signals" in spec.inputs:
        return spec.method != "asymptotic-cls"
    is_significance = spec.kind in ("binned_significance", "expected_significance")
    return is_significance or spec.model == "binned-efficiency"


def _tables(text: str, spec: Spec) -> list[Table]:
    tables = read_tables(text)
    return tables if "background_errors" in spec.inputs else [table[:-1] for table in tables]


def interval(spec: Spec) -> Picks:
    """Intervals, up to an error of the efficiency so large that the posterior has no mean."""
    usual = usual_tables(spec)
    yield from each_table(usual, "0.02 0.2", "0.95", tags="everyday")
    yield from each_table(usual[1:3], "0 1e-12 0.5 0.9", "0.9")
    yield from each_table(hard_tables(spec, uses_prior=True), "0.1", "0.95")
    yield from each_table(usual[1:2], "0.1", (picks.FIVE_SIGMA, nines(15), nines(30), "0.3"))


def posterior(spec: Spec) -> Picks:
    """The posterior, from μ = 0 to far out in its tail."""
    usual = usual_tables(spec)
    yield from each_table(usual[:4], "0.1", "0 0.5 2 6", tags="everyday")
    yield from each_table(usual[1:2], "1e-12 0.9", "1e-17 400")


def moments(spec: Spec) -> Picks:
    """The mean and the standard deviation, where both exist."""
    yield from each_table(usual_tables(spec), "0.1", tags="everyday")
    yield from each_table(usual_tables(spec)[1:3], "1e-12 0.577")


def binned_significance(spec: Spec) -> Picks:
    """From deficits to excesses whose p-value no double holds."""
    yield from each_table(usual_tables(spec) + _tables(_EXCESSES, spec), tags="everyday")
    hard = [*hard_tables(spec, uses_prior=False), spectrum(spec, 100)]
    # A count in a bin with no background makes z infinite, which no case can hold.
    yield from each_table([table for table in hard if not _is_certain(table)])
    yield from each_table(_tables(_STRONG_EXCESSES, spec))


def _is_certain(table: Table) -> bool:
    return any(n != "0" and b == "0" for n, b in zip(*table[:2], strict=True))


def expected_significance(spec: Spec) -> Picks:
    """From a signal that is lost in the background to one that swamps it."""
    usual = usual_tables(spec) + _tables(_EXCESSES, spec)
    yield from each_table([table[1:] for table in usual], tags="everyday")
    hard = [*hard_tables(spec, uses_prior=False), spectrum(spec, 100)]
    # Otherwise z is infinite, or its p-value has an exponent that no case can hold.
    finite = [t[1:] for t in hard if "0" not in t[1] and max(map(Fraction, t[2])) < 10**5]
    yield from each_table(finite)


def sensitivity(spec: Spec) -> Picks:
    """The exact median and bands, for backgrounds that give few outcomes."""
    efficiency = ["0.1"] if "efficiency_error" in spec.inputs else []
    usual = _tables(_LOW_BACKGROUNDS, spec)
    yield from each_table(usual, *efficiency, "0.9", tags="everyday")
    yield from each_table(usual[:1], *efficiency, ("0.95", picks.ONE_SIGMA), tags="everyday")
    yield from each_table(_tables(_LOW_EDGES, spec), *efficiency, "0.9")
    yield from each_table(usual[:1], *efficiency, (picks.FIVE_SIGMA,))
