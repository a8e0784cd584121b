"""Run a code on the golden cases and a dense sweep, and compare the faults that they find."""

import bisect
import math
import sys
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cache

from scoreboard_peers import Peer

from refbelts import golden
from refbelts.golden._coordinates import Coordinates
from refbelts.golden._sampler import Sampler
from refbelts.validate import _run as run
from refbelts.validate._judge import Verdict, compare
from refbelts.validate._ranges import read_ranges
from refbelts.validate._report import Report
from refbelts.validate._settings import Settings
from refbelts.validate._tolerance import Tolerance

#: An error is gross past this fraction of the true value, or of the width of an interval.
GROSS = Decimal("0.01")
#: A region is a cell in which at least so many points, and this share of all, are grossly wrong.
LEAST_POINTS, LEAST_SHARE = 3, 0.2
#: The edges of the cells, in each coordinate that has any.
_EDGES = {
    "size": [10.0**k for k in range(0, 12, 2)],
    "distance": [-16, -8, -4, -2, -1, 0, 1, 2, 4, 8, 16],
    "tail": [1e-7],
    "p": [1e-100, 1e-30, 1e-10, 1e-3, 0.5, 1 - 1e-3, 1 - 1e-10],
}
Cell = tuple[int, ...]


def validated(peer: Peer, **settings: object) -> Report:
    """One run, inside the peer's range."""
    own = {"returns": peer.returns, "ranges": peer.ranges, "timeout": peer.timeout}
    return run.validate(Settings(peer.suite, peer.python, **own | settings), print)


def swept(peer: Peer, seed: int) -> list[Verdict]:
    """The verdicts at points that are uniform in the suite's coordinates, in the peer's range."""
    suite = golden.load(peer.suite)
    bounds = {**read_ranges(peer.ranges, suite).bounds, **read_ranges(peer.swept, suite).bounds}
    coordinates, sampler = Coordinates(peer.suite, bounds), Sampler(f"sweep {seed}")
    points = [
        coordinates.inputs_within({key: sampler.integer(1, 10**9) / 10**9 for key in keys})
        for keys in [coordinates.keys()] * peer.points
    ]
    if "-z-" in peer.suite:  # With no count z can be infinite, which no case can hold.
        points = [inputs for inputs in points if next(iter(inputs.values())) != "0"]
    return answered(validated(peer, at=points).verdicts) if points else []


def answered(verdicts: Iterable[Verdict]) -> list[Verdict]:
    """All but the cases that the code declined."""
    return [verdict for verdict in verdicts if verdict.status != "unsupported"]


def meets(verdict: Verdict, rtol: Decimal | str, atol: Decimal | str) -> bool:
    """Whether an answer meets another tolerance than that of its run."""
    tolerance, outputs = Tolerance(Decimal(rtol), Decimal(atol)), verdict.outputs.values()
    return bool(outputs) and all(compare(x.got, x.reference, tolerance).passed for x in outputs)


def is_gross(peer: Peer, verdict: Verdict) -> bool:
    """Whether a code gave no number, or one that is wrong by 1% and by more than it claims."""
    true = {name: Decimal(text) for name, text in verdict.case.binary64.items()}
    own_rtol, own_atol = peer.own_tolerance or ("0", "0")
    if not verdict.failed or meets(verdict, own_rtol, own_atol):
        return False
    if "upper" in true:
        return not meets(verdict, "0", GROSS * (true["upper"] - true["lower"]))
    # A number of standard deviations is not grossly wrong for a small error near 0.
    in_sigmas = any(name == "x" or name.startswith("z_") for name in true)
    return not meets(verdict, GROSS, GROSS if in_sigmas else own_atol)


@cache
def _coordinates(suite: str) -> Coordinates:
    return Coordinates(suite)


@cache
def place(case: golden.Case) -> dict[str, float] | None:
    """A case's coordinates by name, or None if it has lists or is beyond the span of a sweep."""
    inputs, coordinates = case.inputs, _coordinates(case.suite)
    if not all(isinstance(value, str) for value in inputs.values()):
        return None
    point, values = coordinates.point_of(inputs), {}
    for axis in coordinates.axes:
        value = point[axis.input, 0]
        is_count = axis.whole and axis.name == "size"  # It may be 0.
        if value > axis.high or (value < axis.low and not is_count):
            return None
        values[axis.name] = float(value)
    return {"p": float(inputs["p"])} if "p" in inputs else values


def _cell(verdict: Verdict) -> Cell | None:
    if (values := place(verdict.case)) is None:
        return None
    return tuple(bisect.bisect(_EDGES[name], values[name]) for name in values if name in _EDGES)


def regions(peer: Peer, sweep: list[Verdict]) -> dict[Cell, list[Verdict]]:
    """The cells in which a sweep finds gross errors, each with those errors."""
    cells = defaultdict(list)
    for verdict in sweep:
        if (cell := _cell(verdict)) is not None:
            cells[cell].append(verdict)
    gross = {cell: [v for v in held if is_gross(peer, v)] for cell, held in cells.items()}
    return {
        cell: wrong
        for cell, wrong in gross.items()
        if len(wrong) >= max(LEAST_POINTS, LEAST_SHARE * len(cells[cell]))
    }


def missed(peer: Peer, sweep: list[Verdict], files: Iterable[Verdict]) -> list[Verdict]:
    """The worst point of each region in which no golden case finds a gross error."""
    caught = {_cell(verdict) for verdict in files if is_gross(peer, verdict)}
    return [
        max(wrong, key=severity)
        for cell, wrong in regions(peer, sweep).items()
        if cell not in caught
    ]


def severity(verdict: Verdict) -> tuple[bool, bool, float]:
    """A wrong number is worse than NaN or a crash, which at least are seen. A time-out is least."""
    errors = [0.0]
    for each in verdict.outputs.values() if verdict.digits is not None else ():
        got, true = abs(float(each.got)), abs(float(each.reference))
        if not each.passed and true >= sys.float_info.min:
            # An error of 100% is the same for an answer of 0 as for one that is twice too large.
            errors.append(abs(math.log(got / true)) if 0 < got / true < math.inf else 1.0)
    return verdict.digits is not None, verdict.status != "timed-out", max(errors)
