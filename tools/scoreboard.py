"""Validate the peers, and write docs/scoreboard.md with its plots.

python3 tools/scoreboard.py
"""

import os
import platform
import shlex
import sys
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial
from importlib.metadata import version

from peers import ROOT, enter_peer_environment
from scoreboard_peers import PEERS, Fault, Peer

enter_peer_environment()

from refbelts import poisson_accepted_set  # noqa: E402
from refbelts._certify.claims import suite_group  # noqa: E402
from refbelts._certify.judge import judge  # noqa: E402
from refbelts.golden._inputs import map_numbers  # noqa: E402
from refbelts.validate import _run as run  # noqa: E402
from refbelts.validate import _summary as summary  # noqa: E402
from refbelts.validate._chart import save_accuracy_plot  # noqa: E402
from refbelts.validate._judge import Tolerance, Verdict, compare  # noqa: E402
from refbelts.validate._report import Report  # noqa: E402
from refbelts.validate._settings import RTOL, TIMEOUT, Settings  # noqa: E402

#: A hunt seeks out hangs, so its cases get less time.
HUNT, SEED, HUNT_TIMEOUT = 1000, 1, 3
fill = partial(textwrap.fill, width=120, break_on_hyphens=False)

INTRODUCTION = """\
# Scoreboard

How other codes fare under [`refbelts validate`](validation.md). One command writes this page, in an
environment of its own:

```sh
python3 tools/scoreboard.py    # about 12 minutes of CPU; REFBELTS_PEERS moves that environment
```

**The cases are chosen to break double-precision codes, and most of these codes promise no
precision.** A failure here shows where a code stops being usable, and is not always a broken
promise. `everyday` cases are those that ordinary analyses meet. Each code is judged by its own
convention and inside its documented range, and a departure that it makes on purpose is not counted.

Each answer is compared with the reference for its inputs rounded to doubles. Digits are counted
only where a code gave numbers. A case may take {timeout} s, and 60 s for pyhf, so time-outs depend
on the machine, as times do. This run had Python {python} on {system}.

Unless its section says otherwise, each code also gets a [hunt](validation.md#the-hunt) of
{hunt} cases from seed {seed}, with {brief} s for each, at its own tolerance if it has one. Arb has
proved the reference of every hunted case on this page.
"""


def validated(peer: Peer, **settings: object) -> Report:
    """One run, inside the peer's range."""
    own = {"returns": peer.returns, "skip_tags": peer.skip_tags, "ranges": peer.ranges}
    if peer.timeout:
        settings["timeout"] = peer.timeout
    return run.validate(Settings(peer.suite, peer.python, **own | settings), print)


def hunted(peer: Peer) -> Report | None:
    """A hunt at the peer's own tolerance."""
    count = HUNT if peer.hunt is None else peer.hunt
    if not count:
        return None
    rtol, atol = peer.own_tolerance or (RTOL, 0)
    ranges = peer.ranges + peer.tried
    return validated(
        peer, hunt=count, seed=SEED, timeout=HUNT_TIMEOUT, rtol=rtol, atol=atol, ranges=ranges
    )


def certify(report: Report, verdict: Verdict) -> None:
    """Stop unless Arb proves a live case's references."""
    group = suite_group(replace(report.suite, cases=(verdict.case,)), report.suite.name)
    if unproved := [finding for claim in group.claims for finding in judge(claim)]:
        sys.exit(f"Arb does not prove {verdict.case.inputs}: {unproved}")


def release(peer: Peer) -> str:
    """The version that ran."""
    if peer.package == "root":
        import ROOT as root

        return f"{root.__version__} (wheel {version('root')})"
    return version(peer.package) if peer.package else f"Python {platform.python_version()}"


def everyday(report: Report) -> list[Verdict]:
    """The verdicts on ordinary inputs."""
    return [verdict for verdict in report.verdicts if "everyday" in verdict.case.tags]


def meets(verdict: Verdict, tolerance: Tolerance) -> bool:
    """Whether an answer meets another tolerance than that of its run."""
    comparisons = [
        compare(each.got, each.reference, tolerance) for each in verdict.outputs.values()
    ]
    return bool(comparisons) and all(each.passed for each in comparisons)


def share(verdicts: list[Verdict], tolerance: Tolerance) -> str:
    """How many of these answers meet a tolerance."""
    taken = [verdict for verdict in verdicts if verdict.status != "unsupported"]
    return f"{sum(meets(verdict, tolerance) for verdict in taken)} of {len(taken)}"


def own_tolerance(peer: Peer, report: Report) -> Tolerance:
    """The tolerance that suits a peer's claim, or else the common one."""
    return (
        Tolerance(*map(Decimal, peer.own_tolerance), doubles=True)
        if peer.own_tolerance
        else report.tolerance
    )


def table(header: str, rows: list[list[str]]) -> Iterator[str]:
    """A Markdown table, and the blank line after it."""
    names = header.split(", ")
    for row in (names, ["---"] * len(names), *rows):
        yield f"| {' | '.join(row)} |"
    yield ""


def overview(reports: dict[Peer, Report]) -> Iterator[str]:
    """Every peer at the common tolerance, and at its own."""
    common, own = [], []
    for peer, report in reports.items():
        counts, digits = report.counts, report.accuracy()["digits"]
        shares = [
            share(cases, report.tolerance) for cases in (everyday(report), list(report.verdicts))
        ]
        failed = [str(counts[status]) for status in ("wrong", "crashed", "timed-out")]
        figures = [summary.digits_text(digits[key]) for key in ("median", "worst")]
        time = summary.time_text(report.timing()["median"])
        common.append([peer.name, release(peer), *shares, *failed, *figures, time])
        if peer.own_tolerance:
            tolerance = own_tolerance(peer, report)
            shares = [
                share(cases, tolerance) for cases in (everyday(report), list(report.verdicts))
            ]
            own.append([peer.name, "rtol {}, atol {}".format(*peer.own_tolerance), *shares])
    yield f"## At a relative error of {RTOL}\n"
    yield from table(
        "Code, Version, Everyday passed, All passed, Wrong, Crashed, Timed out, Median digits, "
        "Worst digits, Median time",
        common,
    )
    yield "## At the precision that each code suggests\n"
    yield from table("Code, Tolerance, Everyday passed, All passed", own)


def example(verdict: Verdict) -> list[str]:
    """One case's inputs, answer and reference, to the digit at which the last two part."""
    digits = min(17, max(7, int(verdict.digits or 0) + 3))

    def listed(values: dict[str, str]) -> str:
        return ", ".join(f"{name} = {Decimal(text):.{digits}g}" for name, text in values.items())

    given = {name: each.got for name, each in verdict.outputs.items()}
    true = {k: v for k, v in verdict.case.binary64.items() if k in given or not given}
    if len(true) > 2:  # Of a limit with its band, show the limit and the least accurate output.
        worst = max(given, key=lambda name: verdict.outputs[name].error_ratio or 0, default=None)
        names = next(iter(true)), worst
        given, true = ({k: v for k, v in each.items() if k in names} for each in (given, true))
    first_line = verdict.message.partition("\\n")[0]
    said = listed(given) if given else f"{verdict.status}: `{first_line}`"
    return [summary.inputs_text(verdict.case), said, listed(true)]


def known_faults(reports: dict[Peer, Report]) -> Iterator[str]:
    """The golden cases that catch each known fault. It is an error if there is none."""

    def floats(values: Mapping[str, str | tuple[str, ...]]) -> dict[str, object]:
        return map_numbers(values, lambda name, text: float(text))

    def shows(fault: Fault, verdict: Verdict) -> bool:
        given = {name: each.got for name, each in verdict.outputs.items()}
        if not (verdict.message.startswith(fault.raises) if fault.raises else given):
            return False
        return fault.shows(*map(floats, (verdict.case.inputs, given, verdict.case.binary64)))

    rows = []
    for peer, report in reports.items():
        for fault in peer.faults:
            caught = [verdict for verdict in report.failures if shows(fault, verdict)]
            if not caught:
                sys.exit(f"No golden case catches {peer.name}: {fault.words}")
            rows.append([peer.name, fault.words, str(len(caught)), *example(caught[0])])
    yield "## Faults that the golden cases catch\n"
    yield from table("Code, Fault, Cases, Simplest, Answer, Reference", rows)


def hunt_findings(peer: Peer, hunt: Report) -> Iterator[str]:
    """What the hunt found."""
    where = " ".join(f"`{name}={ends}`" for name, ends in hunt.ranges.texts().items())
    place = f"in {where}" if where else "as far as random cases go"
    outcome = "finds failures" if hunt.failures else "finds no failure"
    if peer.hunt:
        place = f"of {peer.hunt} cases {place}"
    yield fill(f"The hunt, {place}, {outcome}:") + "\n"
    simplest = {(v.status, v.digits is None): v for v in reversed(hunt.failures)}
    kinds = {("wrong", False): "wrong answer", ("wrong", True): "NaN or infinity"}
    kinds |= {("crashed", True): "crash", ("timed-out", True): "time-out"}
    shown = {f"Simplest {kinds[kind]}": simplest[kind] for kind in kinds if kind in simplest}
    label = "Simplest wrong answer, and worst" if hunt.worst in shown.values() else "Worst"
    shown = {k: v for k, v in shown.items() if v is not hunt.worst} | {label: hunt.worst}
    for verdict in shown.values():
        certify(hunt, verdict)
    rows = [[label, *example(verdict)] for label, verdict in shown.items()]
    yield from table("Case, Inputs, Answer, Reference", rows)


def stops_at_first_gap(verdict: Verdict, tolerance: Tolerance) -> bool:
    """Whether an upper end is that of the first piece of the accepted set."""
    first, *_ = poisson_accepted_set(**verdict.case.inputs, method="feldman-cousins-raw")
    upper = verdict.outputs.get("upper")
    return upper is not None and compare(upper.got, first.to_dict()["upper"], tolerance).passed


def findings(peer: Peer, report: Report) -> Iterator[str]:
    """Where a peer misses its own tolerance, if it has one, or else the common one."""
    tolerance = own_tolerance(peer, report)
    taken = [verdict for verdict in report.verdicts if verdict.status != "unsupported"]
    missed = [verdict for verdict in taken if not meets(verdict, tolerance)]
    whose = "its own tolerance" if peer.own_tolerance else RTOL
    cases = Counter(tag for verdict in taken for tag in verdict.case.tags)
    failed = Counter(tag for verdict in missed for tag in verdict.case.tags)
    order = sorted(failed, key=lambda tag: (-failed[tag] / cases[tag], -failed[tag]))
    if report.outside:
        yield f"Its range leaves out {report.outside} golden cases."
    if missed:
        tags = ", ".join(f"`{tag}` {failed[tag]} of {cases[tag]}" for tag in order[:6])
        yield f"It misses {whose} most often under the tags {tags}."
    else:
        yield f"It meets {whose} in every case."
    if gapped := [verdict for verdict in missed if "gaps" in verdict.case.tags]:
        yield (
            f"In {sum(stops_at_first_gap(verdict, tolerance) for verdict in gapped)} of the "
            f"{len(gapped)} misses under `gaps`, its upper end is that of the first piece of the "
            "accepted set, where the suite takes the hull of all pieces. The suite seeks out gaps."
        )
    raised = Counter(v.message.partition(":")[0] for v in missed if v.status == "crashed")
    for name, count in raised.most_common():
        yield f"It raises `{name}` in {count} cases."
    if unusable := sum(v.status == "wrong" and v.digits is None for v in missed):
        yield f"It returns NaN or an infinity in {unusable} of the cases."
    wrong = [verdict for verdict in report.verdicts if verdict.status == "wrong"]
    for verdict in wrong if len(wrong) <= 3 else ():
        for name, each in verdict.outputs.items():
            if not each.passed:
                where = summary.inputs_text(verdict.case)
                yield f"At {where}, {name} is {each.got} for {float(each.reference)!r}."


def command(peer: Peer) -> str:
    """What to type to run a peer on the golden cases, at the common tolerance."""
    words = ["refbelts", "validate", "--suite", peer.suite]
    if peer.returns:
        words += ["--returns", peer.returns]
    if peer.timeout:
        words += ["--timeout", str(peer.timeout)]
    for flag, values in (("--range", peer.ranges), ("--skip-tag", peer.skip_tags)):
        for value in values:
            words += [flag, value]
    return f"{shlex.join(words)} \\\n    --python {shlex.quote(peer.python)}"


def section(peer: Peer, report: Report, hunt: Report | None) -> Iterator[str]:
    """What one peer claims, and where it fails."""
    yield f"## {peer.name}\n\n{fill(f'Suite `{peer.suite}`. {peer.claim}')}\n"
    yield f"```sh\n{command(peer)}\n```\n"
    yield "\n".join(fill(f"- {x}", subsequent_indent="  ") for x in findings(peer, report)) + "\n"
    if hunt:
        yield from hunt_findings(peer, hunt)
    if peer.plot:
        save_accuracy_plot(report, ROOT / "docs" / "images" / peer.plot)
        yield f"![Correct digits of each case, by tag](images/{peer.plot})\n"


if __name__ == "__main__":
    os.chdir(ROOT)  # The adapters' paths start there.
    found, sections = {}, []
    for each in PEERS:
        print(f"Validating {each.name}", file=sys.stderr)
        found[each] = validated(each)
        sections += section(each, found[each], hunted(each))
    system, python = f"{platform.system()} {platform.machine()}", platform.python_version()
    page = [
        INTRODUCTION.format(
            timeout=TIMEOUT, python=python, system=system, hunt=HUNT, seed=SEED, brief=HUNT_TIMEOUT
        ),
        *overview(found),
        *known_faults(found),
        *sections,
    ]
    (ROOT / "docs" / "scoreboard.md").write_text("\n".join(page).rstrip() + "\n", encoding="utf-8")
