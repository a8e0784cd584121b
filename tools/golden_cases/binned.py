"""Cases for several bins, with known backgrounds and with errors.

A table of bins is written as "counts / backgrounds / signals", and then "/ errors" if it has them.
"""

from fractions import Fraction

from refbelts import binned_interval
from refbelts.golden._catalogue import Spec
from refbelts.golden._families import CREDIBLE
from tools.golden_cases import picks
from tools.golden_cases.picks import Picks, either_side_of_switch, grid, nines

Table = list[list[str]]

_KNOWN_USUAL = """
    5 0 2 / 1.5 0.4 2.1 / 2 1 0.5
    51 48 / 50 52 / 12 11
    20 12 / 5 4 / 3 2
    5 7 / 4 8 / 2 3
    0 0 / 1.2 0.3 / 1 2
    3 / 1.5 / 2
    1 0 4 9 / 0.2 1.1 3.5 12 / 0.8 1.5 2 0.4
    112 71 30 14 3 1 / 105 64 33 11 4.2 0.9 / 0.5 2 4.5 5 2.5 0.6
"""
_KNOWN_EDGES = """
    4 9 / 2 7 / 1 0
    2 3 / 0 2.5 / 1 2
    0 3 / 0 2.5 / 1 2
    0 0 5 / 0 0 2 / 0 1 1
    3 4 / 0 0 / 1 2
    0 0 / 0 0 / 0.5 1.5
    4 8 / 4 8 / 2 3
    1 2 / 1e-12 3 / 1 1
    2 1 / 800 1000 / 1 3
    5 7 / 4 8 / 2e5 3e5
    5 7 / 4 8 / 2e-6 3e-6
    3 6 1 / 2 5 0.5 / 1e-9 1 1e9
    180 950 / 150 900 / 10 25
"""
_KNOWN_LARGE = """
    100010000 99995000 / 1e8 1e8 / 10000 20000
    1000002000000 399999900000 / 1e12 4e11 / 1 3
    9007199254740993 2 / 9007199e9 1.5 / 1e8 1
    500000000000002e15 3e29 / 5e29 3e29 / 2 1
"""
_UNCERTAIN_USUAL = """
    51 48 / 50 52 / 12 11 / 3 7
    20 12 / 5 4 / 3 2 / 1 1
    5 7 / 4 8 / 2 3 / 1 2
    0 / 3 / 1 / 1
    5 0 2 / 1.5 0.4 2.1 / 2 1 0.5 / 0.3 0.1 0.5
    0 0 / 1.2 0.3 / 1 2 / 0.4 0.1
    1 0 4 9 / 0.2 1.1 3.5 12 / 0.8 1.5 2 0.4 / 0.1 0.3 0.6 1.5
    112 71 30 14 3 1 / 105 64 33 11 4.2 0.9 / 0.5 2 4.5 5 2.5 0.6 / 8 6 4 2 1 0.4
"""
_UNCERTAIN_EDGES = """
    5 7 / 4 8 / 2 3 / 4e-5 8e-5
    5 7 / 4 8 / 2 3 / 1e-12 1e-12
    5 7 / 4 8 / 2 3 / 0 2
    5 7 / 4 8 / 2 3 / 4 8
    5 7 / 4 8 / 2e5 3e5 / 1 2
    5 7 / 4 8 / 2e-6 3e-6 / 1 2
    6 2 / 0.2 2 / 3 3 / 0.6 0.5
    4 9 / 2 7 / 1 0 / 0.5 2
    2 3 / 0 2.5 / 1 2 / 0 0.5
    4 8 / 4 8 / 2 3 / 1 2
    2 1 / 800 1000 / 1 3 / 30 100
    180 950 / 150 900 / 10 25 / 12 40
"""
#: The credible methods take no such counts with errors.
_UNCERTAIN_LARGE = """
    100010000 99995000 / 1e8 1e8 / 10000 20000 / 10000 10000
    100000000 120000000 / 1e8 1.2e8 / 1e6 2e6 / 1e6 3e6
    1000002000000 399999900000 / 1e12 4e11 / 1 3 / 1e6 0
    500000000000002e15 3e29 / 5e29 3e29 / 2 1 / 1e15 2e15
"""
_TWO_PEAKS = """
    14 0 / 0.1 1 / 4 3 / 1.7 0
    19 19 0 / 1 0.1 2 / 7 4 5 / 5.5 1 0.5
"""


def read_tables(text: str) -> list[Table]:
    """One table for each line."""
    return [[part.split() for part in line.split("/")] for line in text.strip().splitlines()]


def _has_errors(spec: Spec) -> bool:
    return "background_errors" in spec.inputs


def spectrum(spec: Spec, size: int) -> Table:
    """A falling background with a peak of signal, and counts that scatter about the background."""
    backgrounds = [Fraction(3000 // (k + 10), 10) for k in range(size)]
    signals = [Fraction(400 // (4 + (k - size // 3) ** 2), 100) for k in range(size)]
    counts = [max(round(b) + k * k % 5 - 2, 0) for k, b in enumerate(backgrounds)]
    table = [counts, backgrounds, signals]
    if _has_errors(spec):
        table.append([b / 10 for b in backgrounds])
    return [[str(value) for value in column] for column in table]


def usual_tables(spec: Spec) -> list[Table]:
    """Tables that analyses meet."""
    return read_tables(_UNCERTAIN_USUAL if _has_errors(spec) else _KNOWN_USUAL)


def hard_tables(spec: Spec, uses_prior: bool) -> list[Table]:
    """Tables at the edges of the domain."""
    if not _has_errors(spec):
        return read_tables(_KNOWN_EDGES) + read_tables(_KNOWN_LARGE)
    if uses_prior:
        return read_tables(_UNCERTAIN_EDGES)
    return read_tables(_UNCERTAIN_EDGES) + read_tables(_UNCERTAIN_LARGE)


def each_table(tables: list[Table], *axes: object, tags: str = "") -> Picks:
    """Each table, with every combination of the other axes."""
    for table in tables:
        yield from grid(*([column] for column in table), *axes, tags=tags)


def interval(spec: Spec) -> Picks:
    """Intervals, mostly at the 95% that searches in several bins report."""
    method, usual = spec.method, usual_tables(spec)
    yield from each_table(usual, "0.9 0.95", tags="everyday")
    yield from each_table(usual[:3], (picks.ONE_SIGMA,), tags="everyday")
    yield from each_table([*hard_tables(spec, method in CREDIBLE), spectrum(spec, 100)], "0.95")
    yield from each_table(usual[1:3], (picks.FIVE_SIGMA, nines(15), nines(30), "0.3", "1e-9"))
    if _has_errors(spec) and method in ("upper", "equal-tailed"):
        yield from each_table(read_tables(_TWO_PEAKS), "0.5 0.95", tags="two-peaks")
    if method in ("shortest", "conservative", "profile-likelihood-bounded"):
        yield from _switches(spec)


def _switches(spec: Spec) -> Picks:
    errors = {"background_errors": ["0.5", "1"]} if _has_errors(spec) else {}

    def two_sided(b: Fraction) -> bool:
        ends = binned_interval([9, 6], [b, 4], [3, 2], method=spec.method, digits=1, **errors)
        return bool(ends.lower > 0)

    for b in either_side_of_switch(two_sided, 1, 20, (2, 13)):
        yield (["9", "6"], [b, "4"], ["3", "2"], *errors.values(), "0.9"), "switch"


def posterior(spec: Spec) -> Picks:
    """The posterior, from μ = 0 to far past the point where its tail underflows."""
    usual = usual_tables(spec)
    yield from each_table(usual[:4], "0 0.5 2 6", tags="everyday")
    yield from each_table(usual[:2], "1e-17 400")
    yield from each_table(hard_tables(spec, uses_prior=True)[:9], "1")
    if _has_errors(spec):
        yield from each_table(read_tables(_TWO_PEAKS), "0 0.5 2", tags="two-peaks")
    else:
        yield from each_table(read_tables(_KNOWN_LARGE)[1:2], "1 200000 3e6")
        yield from each_table(read_tables(_KNOWN_LARGE)[3:], "1e15")


def moments(spec: Spec) -> Picks:
    """The mean and the standard deviation."""
    yield from each_table(usual_tables(spec), tags="everyday")
    yield from each_table(hard_tables(spec, uses_prior=True))
    if _has_errors(spec):
        yield from each_table(read_tables(_TWO_PEAKS), tags="two-peaks")


def cls_limits(spec: Spec) -> Picks:
    """The observed limit, and the expected ones from a fit to the observed counts."""
    usual = usual_tables(spec)
    yield from each_table(usual, "0.95", tags="everyday")
    yield from each_table(usual[:3], "0.9", tags="everyday")
    yield from each_table([*hard_tables(spec, uses_prior=False), spectrum(spec, 100)], "0.95")
    yield from each_table(usual[1:2], (picks.FIVE_SIGMA, nines(15), "0.3"))


def cls_values(spec: Spec) -> Picks:
    """CLs on both sides of the best fit, and far into its tail."""
    usual = usual_tables(spec)
    yield from each_table(usual, "1", tags="everyday")
    yield from each_table(usual[:3], "0.3 6", tags="everyday")
    yield from each_table(usual[1:2], "1e-8 40 1000")
    hard = hard_tables(spec, uses_prior=False)
    # At μ = 1 the strongest signals have a CLs whose exponent no case can hold.
    yield from each_table([table for table in hard if max(map(Fraction, table[2])) != 10**9], "1")


def sensitivity(spec: Spec) -> Picks:
    """The expected limits before any counts are seen."""
    usual = [table[1:] for table in usual_tables(spec)]
    yield from each_table(usual, "0.95", tags="everyday")
    yield from each_table([table[1:] for table in hard_tables(spec, uses_prior=False)], "0.95")
    yield from each_table(usual[1:2], (picks.FIVE_SIGMA,))
