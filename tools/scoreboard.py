"""Validate the peers, and write docs/scoreboard.md with its plot.

python3 tools/scoreboard.py

If the golden cases miss a region of gross error that the first sweep finds, this prints a line for
tools/golden_cases/sweeps.txt that would catch it, and its exit status is 1.
"""

import os
import platform
import shlex
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from importlib.metadata import version

from peers import ROOT, enter_peer_environment
from scoreboard_peers import PEERS, POINTS, PYHF_TIMEOUT, TIMEOUT, Fault, Peer

enter_peer_environment()

import scoreboard_boxes as boxes  # noqa: E402
import scoreboard_sweep as sweep  # noqa: E402
from adapters import c_libraries  # noqa: E402

from refbelts.golden import Case  # noqa: E402
from refbelts.golden._inputs import flat, map_numbers, numbers  # noqa: E402
from refbelts.validate import _summary as summary  # noqa: E402
from refbelts.validate._chart import save_accuracy_plot  # noqa: E402
from refbelts.validate._judge import Verdict, digits_text  # noqa: E402

#: Cases were added to the files from the first sweep. The second only measures.
SEEDS = (1, 2)
#: An answer is good if it meets this relative error, or the tolerance that its code suggests.
GOOD = "1e-6"
fill = partial(textwrap.fill, width=120, break_on_hyphens=False)

INTRODUCTION = """\
# Scoreboard

Where other codes are safe and where they are wrong, by [`refbelts validate`](validation.md). Most
of them promise no precision, so a failure shows where a code stops being usable, and is not always
a broken promise.

An answer is *good* if it has six digits, or meets the tolerance that its code suggests. It is
*wrong* if it is off by 1%, or is no number. *Size*, *distance* and *tail* are
[the coordinates of a case](golden.md#how-the-cases-are-chosen). *Safe* holds only within
[the span that was swept](#method), and within any range that is named under *Good*. Each command
reproduces the code's worst fault among the golden cases, from the top of a clone.
"""
METHOD = """\
## Method

```sh
python3 tools/scoreboard.py    # about 30 minutes of CPU; REFBELTS_PEERS moves its environment
```

It needs Debian's `libgsl-dev`, `libboost-math-dev` and `r-mathlib`. Each code is judged by its own
convention and inside its documented range; [`scoreboard_peers.py`](../tools/scoreboard_peers.py)
gives those, and the source of each tolerance. pyhf keeps its default bound of 10 on the signal
strength, except in `toms748_scan`. A case may take {timeout} s, or {pyhf} s for pyhf
and 2 s for pwkit. This run had Python {python} on {system}.

Every code but pyhf also gets two sweeps of {points:,} random points, or fewer if it is slow. They
are uniform in the coordinates: sizes to 10^12, distances to ±40, tails from 0.5 to 10^−15, and
scales from 0.001 to 100. *Safe* is a box in that span in which every swept point and golden case is
good, so it is evidence and no proof. For an interval, the 1% is of its width, and for a number of
standard deviations it is at least 0.01.

### Do the golden files find what a sweep finds?

The span is cut into cells: two decades of size, an octave of distance, and a tail above or below
10^−7. A *region* is a cell in which a code is wrong at three or more points, and at a fifth or more
of them. It is *caught* if a golden case in that same cell shows the code to be wrong. Cases were
added for the regions of the first sweep that were not caught, so only the second is a fair measure
of the last row.
"""


@dataclass(frozen=True)
class Result:
    """All that is known of one peer."""

    peer: Peer
    golden: list[Verdict]
    #: One for each of `SEEDS`.
    sweeps: list[list[Verdict]]
    median_digits: float
    median_seconds: float


def measured(peer: Peer) -> Result:
    """Run a peer on the golden cases and the sweeps."""
    # Asking for Boost's version also compiles it, which must not count against a case's time.
    print(f"Validating {peer.name} {release(peer)}", file=sys.stderr)
    report = sweep.validated(peer)
    if peer.plot:
        save_accuracy_plot(report, ROOT / "docs" / "images" / peer.plot)
    sweeps = [sweep.swept(peer, seed) for seed in SEEDS]
    medians = report.accuracy()["digits"]["median"], report.timing()["median"]
    return Result(peer, sweep.answered(report.verdicts), sweeps, *medians)


def release(peer: Peer) -> str:
    """The version that ran."""
    if peer.package == "root":
        import ROOT as root

        return root.__version__
    if peer.package in ("gsl", "boost", "Rmath"):
        return c_libraries.version(peer.package)
    return version(peer.package) if peer.package else platform.python_version()


def is_good(peer: Peer, verdict: Verdict) -> bool:
    """Whether an answer has six digits, or meets the peer's own tolerance."""
    tolerances = (GOOD, "0"), peer.own_tolerance or (GOOD, "0")
    return any(sweep.meets(verdict, *tolerance) for tolerance in tolerances)


def points(result: Result, is_wanted: Callable[[Peer, Verdict], bool]) -> boxes.Points:
    """The golden and swept cases within the span of a sweep."""
    verdicts = [*result.golden, *(verdict for each in result.sweeps for verdict in each)]
    placed = ((sweep.place(verdict.case), verdict) for verdict in verdicts)
    return [(values, is_wanted(result.peer, verdict)) for values, verdict in placed if values]


def where_safe(result: Result) -> str:
    """A large box that holds only good answers."""
    if not result.peer.points:
        return where_by_tag(result, is_good, "good")
    every = points(result, is_good)
    box = boxes.best_box(every, penalties=(1, 3, 10, 100, 10**6))
    held = [good for values, good in every if boxes.inside(values, box)]
    if not held or not all(held):
        return "no box of the span."
    return f"{boxes.words(box)} ({len(held):,} points)."


def where_wrong(result: Result) -> str:
    """The box in which gross errors are most concentrated, and the peer's known faults."""
    peer = result.peer
    every = points(result, sweep.is_gross)
    if not peer.points:
        where = where_by_tag(result, sweep.is_gross, "wrong")
    elif total := sum(gross for _, gross in every):
        box = boxes.best_box(every, penalties=(2 * total / len(every),))
        held = [gross for values, gross in every if boxes.inside(values, box)]
        where = f"{sum(held):,} of {len(held):,} points with {boxes.words(box)}"
        where += f", and {total - sum(held):,} elsewhere." if total > sum(held) else "."
    elif beyond := sum(sweep.is_gross(peer, verdict) for verdict in result.golden):
        where = f"only beyond the span, in {beyond} golden case{'s' * (beyond > 1)}."
    else:
        where = "nowhere."
    return " ".join([where, *(f"{caught(result, fault)}." for fault in peer.faults)])


def where_by_tag(result: Result, holds: Callable[[Peer, Verdict], bool], word: str) -> str:
    """For a code with no sweep: the most frequent tags whose every case is good, or wrong."""
    by_tag: dict[str, list[bool]] = {}
    for verdict in result.golden:
        for tag in verdict.case.tags:
            by_tag.setdefault(tag, []).append(holds(result.peer, verdict))
    tags = [tag for tag, cases in by_tag.items() if len(cases) >= 3 and all(cases)]
    listed = ", ".join(f"`{tag}`" for tag in sorted(tags, key=lambda tag: -len(by_tag[tag]))[:3])
    return f"under the tags {listed}." if tags else f"no tag's cases are all {word}."


def caught(result: Result, fault: Fault) -> str:
    """The words for a fault that is known from elsewhere. A golden case must catch it."""

    def floats(values: Mapping[str, str | tuple[str, ...]]) -> dict[str, object]:
        return map_numbers(values, lambda name, text: float(text))

    for verdict in result.golden:
        given = {name: each.got for name, each in verdict.outputs.items()}
        is_of_kind = verdict.message.startswith(fault.raises) if fault.raises else given
        cases = verdict.case.inputs, given, verdict.case.binary64
        if verdict.failed and is_of_kind and fault.shows(*map(floats, cases)):
            return fault.words
    sys.exit(f"No golden case catches {result.peer.name}: {fault.words}")


def worst(result: Result) -> Verdict:
    """A gross error, if possible in an everyday case or within the span, or else the largest."""
    if gross := [verdict for verdict in result.golden if sweep.is_gross(result.peer, verdict)]:
        return max(
            gross,
            key=lambda verdict: (
                "everyday" in verdict.case.tags,
                sweep.place(verdict.case) is not None,
                len(numbers(verdict.case.inputs)) < 10,
                sweep.severity(verdict),
            ),
        )
    return max(result.golden, key=lambda verdict: verdict.error_ratio or 0)


def outcome(verdict: Verdict) -> str:
    """The worst output beside its true value, to the digit at which they part."""
    if not verdict.outputs:
        first_line = textwrap.shorten(verdict.message.partition("\\n")[0], 130, placeholder=" ...")
        return f"it {verdict.status.replace('-', ' ')}: `{first_line}`"
    name, each = max(
        verdict.outputs.items(), key=lambda item: (not item[1].passed, item[1].error_ratio or 1e300)
    )
    digits = min(17, int(each.digits or 0) + 4)
    got, true = (f"{Decimal(text):.{digits}g}" for text in (each.got, each.reference))
    return f"{name} is {got} in place of {true}"


def command(peer: Peer, verdict: Verdict) -> str:
    """What to type to run a peer on one case, so that the case fails."""
    at = ",".join(f"{name}={flat(value)}" for name, value in verdict.case.inputs.items())
    words = ["refbelts", "validate", "--suite", peer.suite, "--at", at, "--python", peer.python]
    if peer.returns:
        words += ["--returns", peer.returns]
    if not verdict.failed:
        words += ["--rtol", "1e-16"]
    return shlex.join(words)


def section(result: Result) -> Iterator[str]:
    """What an author wants to know of one peer."""
    peer, fault = result.peer, worst(result)
    everyday = [verdict for verdict in result.golden if "everyday" in verdict.case.tags]
    shares = [
        f"{sum(is_good(peer, v) for v in held)}/{len(held)}" for held in (everyday, result.golden)
    ]
    where = f" in `{' '.join(peer.ranges)}`" if peer.ranges else ""
    digits, time = (
        digits_text(result.median_digits),
        summary.time_text(result.median_seconds),
    )
    lines = [
        f"**Safe:** {where_safe(result)}",
        f"**Wrong:** {where_wrong(result)}",
        f"**Good:** {shares[0]} everyday cases, {shares[1]} overall{where}. Medians: {digits} "
        f"digits, {time}.",
        f"**Worst:** {outcome(fault)}.",
    ]
    yield f"## {peer.name} ({release(peer)})\n"
    yield "\n".join(fill(f"- {line}", subsequent_indent="  ") for line in lines) + "\n"
    yield f"```sh\n{command(peer, fault)}\n```\n"
    if peer.plot:
        yield f"![Correct digits of each case, by tag](images/{peer.plot})\n"


def recall(results: list[Result]) -> Iterator[str]:
    """How many of each sweep's regions are caught, by three sets of golden cases."""
    sets: dict[str, Callable[[Case], bool]] = {
        "The first edition": lambda case: case.edition == 1,
        "With the covering design": lambda case: "sweep" not in case.tags,
        "With the cases from the first sweep": lambda case: True,
    }
    yield "| Golden cases | Regions caught, first sweep | Second sweep |\n|---|---|---|"
    for name, belongs in sets.items():
        cells = []
        for k in range(len(SEEDS)):
            found = missed = 0
            for result in results:
                files = [verdict for verdict in result.golden if belongs(verdict.case)]
                found += len(sweep.regions(result.peer, result.sweeps[k]))
                missed += len(sweep.missed(result.peer, result.sweeps[k], files))
            cells.append(f"{found - missed} of {found} ({1 - missed / found:.0%})")
        yield f"| {name} | {' | '.join(cells)} |"


def write_page(results: list[Result]) -> int:
    """Write the page, with the special functions first, and give the exit status."""
    order = {"gamma-tails": 0, "normal-ppf": 1}
    results = sorted(results, key=lambda result: order.get(result.peer.suite, 2))
    method = METHOD.format(
        timeout=TIMEOUT,
        pyhf=PYHF_TIMEOUT,
        points=POINTS,
        python=platform.python_version(),
        system=f"{platform.system()} {platform.machine()}",
    )
    sections = [line for result in results for line in section(result)]
    page = "\n".join([INTRODUCTION, *sections, method, *recall(results)])
    (ROOT / "docs" / "scoreboard.md").write_text(page + "\n", encoding="utf-8")
    missed = [v for each in results for v in sweep.missed(each.peer, each.sweeps[0], each.golden)]
    for verdict in missed:
        print(verdict.case.suite, *verdict.case.inputs.values())
    return int(bool(missed))


if __name__ == "__main__":
    os.chdir(ROOT)  # The adapters' paths start there.
    sys.exit(write_page([measured(peer) for peer in PEERS]))
