"""Validate the peers, and write docs/scoreboard.md with its plots.

python3 tools/scoreboard.py
"""

import platform
import sys
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from importlib.metadata import version

from peers import ROOT, enter_peer_environment

enter_peer_environment()

from refbelts import poisson_accepted_set  # noqa: E402
from refbelts._cli.figures import save_figure  # noqa: E402
from refbelts.validate import _run as run  # noqa: E402
from refbelts.validate import _summary as summary  # noqa: E402
from refbelts.validate._chart import draw_accuracy  # noqa: E402
from refbelts.validate._judge import Mark, Verdict, measure  # noqa: E402
from refbelts.validate._report import Report  # noqa: E402
from refbelts.validate._settings import RTOL, TIMEOUT, Settings  # noqa: E402


@dataclass(frozen=True)
class Peer:
    """One function of another library, and what its authors say of its precision."""

    name: str
    #: The distribution whose version is given, or None for Python's own library.
    package: str | None
    adapter: str
    suite: str
    claim: str
    #: A mark that suits the claim, as (rtol, atol). None if no figure is claimed.
    own_mark: tuple[str, str] | None = None
    #: Inputs that are shown one by one.
    examples: tuple[str, ...] = ()
    plot: str | None = None


fill = partial(textwrap.fill, width=120, break_on_hyphens=False)

_KBN_EXAMPLES = ("10 3 0.9", "0 2.88 0.9", "3 0 0.9", "5 800 0.9", "10 1 0.999999999999")
PEERS = [
    Peer(
        "astropy `poisson_conf_interval`",
        "astropy",
        "astropy_kbn.py:interval",
        "poisson-shortest",
        "It states no precision. With SciPy installed, as here, it uses `quad` and `brentq` at "
        "their default tolerances; without, it uses mpmath with a tolerance of 1e-4.",
        examples=_KBN_EXAMPLES,
        plot="scoreboard-astropy.png",
    ),
    Peer(
        "pwkit `kbn_conf`",
        "pwkit",
        "pwkit_kbn.py:interval",
        "poisson-shortest",
        "It states no precision. Its docstring's example has five decimals, which is taken as its "
        "mark here, and its least step is 1e-6.",
        ("0", "1e-5"),
        _KBN_EXAMPLES,
    ),
    Peer(
        "ROOT `TFeldmanCousins`",
        "root",
        "root_fc.py:interval",
        "poisson-feldman-cousins-raw",
        "Its header says that by default it scans the signal from 0 to 50 in steps of 0.005, and "
        "that the user should change these for more range or precision. It runs here at the "
        "defaults, so its mark is one step, and counts or ends of 50 and more are beyond what it "
        "claims.",
        ("0", "0.005"),
        ("10 3 0.9", "0 2.88 0.9", "0 15 0.9", "50 30 0.95"),
    ),
    Peer(
        "SciPy `gammainc`, `gammaincc`",
        "scipy",
        "scipy_special.py:gamma_tails",
        "gamma-tails",
        "Its manual states no precision. The Cephes notes in its source give peak relative errors "
        "of up to 1.4e-13 in random trials with a and x at most 100, and no figure beyond.",
        ("1.4e-13", "0"),
    ),
    Peer(
        "SciPy `ndtri`",
        "scipy",
        "scipy_special.py:normal_ppf",
        "normal-ppf",
        "Its manual states no precision. The Cephes notes in its source give a peak relative error "
        "of 7.2e-16 in random trials with p from 3e-308 to 1.",
        ("7.2e-16", "0"),
    ),
    Peer(
        "`statistics.NormalDist.inv_cdf`",
        None,
        "stdlib_normal.py:ppf",
        "normal-ppf",
        "Its docstring states no precision.",
    ),
]

INTRODUCTION = """\
# Scoreboard

How other codes fare under [`refbelts validate`](validation.md). One command writes this page, in an
environment of its own, with the adapters in [`tools/adapters`](../tools/adapters):

```sh
python3 tools/scoreboard.py
```

**The cases are chosen to break double-precision codes, and most of these codes promise no
precision.** A failure here shows where a code stops being usable, and is not always a broken
promise. `everyday` cases are those that ordinary analyses meet. The interval codes are spared the
cases tagged `extreme-n`, with a million counts or more.

Each answer is held to the reference for its inputs rounded to doubles. Digits are counted only
where a code gave numbers. A case may take {timeout} s, so time-outs depend on the machine. This run
had Python {python} on {system}.
"""


def validated(peer: Peer) -> Report:
    """One run at the default mark."""
    print(f"Validating {peer.name}", file=sys.stderr)
    # At n = 10^9 they would ask for tens of gigabytes, or loop for hours.
    spared = ["extreme-n"] if peer.suite.startswith("poisson") else []
    function = f"{ROOT / 'tools' / 'adapters'}/{peer.adapter}"
    return run.validate(Settings(peer.suite, function, skip_tags=spared), print)


def release(peer: Peer) -> str:
    """The version that ran."""
    if peer.package == "root":
        import ROOT as root

        return f"{root.__version__} (wheel {version('root')})"
    return version(peer.package) if peer.package else f"Python {platform.python_version()}"


def everyday(report: Report) -> list[Verdict]:
    """The verdicts on ordinary inputs."""
    return [verdict for verdict in report.verdicts if "everyday" in verdict.case.tags]


def meets(verdict: Verdict, mark: Mark) -> bool:
    """Whether an answer meets another mark than that of its run."""
    measures = [measure(each.got, each.reference, mark) for each in verdict.outputs.values()]
    return bool(measures) and all(each.passed for each in measures)


def share(verdicts: list[Verdict], mark: Mark) -> str:
    """How many of these answers meet a mark."""
    return f"{sum(meets(verdict, mark) for verdict in verdicts)} of {len(verdicts)}"


def own_mark(peer: Peer, report: Report) -> Mark:
    """The mark that suits a peer's claim, or else the common one."""
    return Mark(*map(Decimal, peer.own_mark), doubles=True) if peer.own_mark else report.mark


def table(header: str, rows: list[list[str]]) -> Iterator[str]:
    """A Markdown table, and the blank line after it."""
    names = header.split(", ")
    for row in (names, ["---"] * len(names), *rows):
        yield f"| {' | '.join(row)} |"
    yield ""


def overview(reports: dict[Peer, Report]) -> Iterator[str]:
    """Every peer at the common mark, and at its own."""
    common, own = [], []
    for peer, report in reports.items():
        counts, digits = report.counts, report.accuracy()["digits"]
        shares = [share(cases, report.mark) for cases in (everyday(report), list(report.verdicts))]
        failed = [str(counts[status]) for status in ("wrong", "crashed", "timed-out")]
        figures = [summary.digits_text(digits[key]) for key in ("median", "worst")]
        common.append([peer.name, release(peer), *shares, *failed, *figures])
        if peer.own_mark:
            mark = own_mark(peer, report)
            shares = [share(cases, mark) for cases in (everyday(report), list(report.verdicts))]
            own.append([peer.name, "rtol {}, atol {}".format(*peer.own_mark), *shares])
    yield f"## At a relative error of {RTOL}\n"
    yield from table(
        "Code, Version, Everyday passed, All passed, Wrong, Crashed, Timed out, Median digits, "
        "Worst digits",
        common,
    )
    yield "## At the precision that each code suggests\n"
    yield from table("Code, Mark, Everyday passed, All passed", own)


def example(verdict: Verdict) -> list[str]:
    """One case's answer beside its reference."""

    def ends(values: list[str]) -> str:
        return f"[{', '.join(f'{float(value):.9g}' for value in values)}]"

    given = [each.got for each in verdict.outputs.values()]
    said = ends(given) if given else f"{verdict.status}: `{verdict.message}`"
    return [summary.inputs_text(verdict.case), said, ends(list(verdict.case.binary64.values()))]


def stops_at_first_gap(verdict: Verdict, mark: Mark) -> bool:
    """Whether an upper end is that of the first piece of the accepted set."""
    first, *_ = poisson_accepted_set(**verdict.case.inputs, method="feldman-cousins-raw")
    upper = verdict.outputs.get("upper")
    return upper is not None and measure(upper.got, first.to_dict()["upper"], mark).passed


def findings(peer: Peer, report: Report) -> Iterator[str]:
    """Where a peer misses its own mark, if it has one, or else the common one."""
    mark = own_mark(peer, report)
    missed = [verdict for verdict in report.verdicts if not meets(verdict, mark)]
    whose = "its own mark" if peer.own_mark else RTOL
    cases = Counter(tag for verdict in report.verdicts for tag in verdict.case.tags)
    failed = Counter(tag for verdict in missed for tag in verdict.case.tags)
    order = sorted(failed, key=lambda tag: (-failed[tag] / cases[tag], -failed[tag]))
    if missed:
        tags = ", ".join(f"`{tag}` {failed[tag]} of {cases[tag]}" for tag in order[:8])
        yield f"It misses {whose} most often under the tags {tags}."
    else:
        yield f"It meets {whose} in every case."
    if gapped := [verdict for verdict in missed if "gaps" in verdict.case.tags]:
        yield (
            f"In {sum(stops_at_first_gap(verdict, mark) for verdict in gapped)} of the "
            f"{len(gapped)} misses under `gaps`, its upper end is that of the first piece of the "
            "accepted set, where the suite takes the hull of all pieces. The suite seeks out gaps."
        )
    raised = Counter(v.message.partition(":")[0] for v in missed if v.status == "crashed")
    for name, count in raised.most_common():
        yield f"It raises `{name}` in {count} cases."
    if unusable := sum(v.status == "wrong" and v.digits is None for v in missed):
        yield f"It returns NaN or an infinity in {unusable} cases."
    wrong = [verdict for verdict in report.verdicts if verdict.status == "wrong"]
    for verdict in wrong if len(wrong) <= 3 else ():
        for name, each in verdict.outputs.items():
            if not each.passed:
                where = summary.inputs_text(verdict.case)
                yield f"At {where}, {name} is {each.got} for {float(each.reference)!r}."


def section(peer: Peer, report: Report) -> Iterator[str]:
    """What one peer claims, and where it fails."""
    yield f"## {peer.name}\n\n{fill(f'Suite `{peer.suite}`. {peer.claim}')}\n"
    yield "\n".join(fill(f"- {x}", subsequent_indent="  ") for x in findings(peer, report)) + "\n"
    by_inputs = {" ".join(verdict.case.inputs.values()): verdict for verdict in report.verdicts}
    if peer.examples:
        yield from table(
            "Inputs, Answer, Reference", [example(by_inputs[e]) for e in peer.examples]
        )
    if peer.plot:
        save_figure(ROOT / "docs" / "images" / peer.plot, partial(draw_accuracy, report))
        yield f"![Correct digits of each case, by tag](images/{peer.plot})\n"


if __name__ == "__main__":
    found = {peer: validated(peer) for peer in PEERS}
    system = f"{platform.system()} {platform.machine()}"
    page = [
        INTRODUCTION.format(timeout=TIMEOUT, python=platform.python_version(), system=system),
        *overview(found),
        *(line for peer, report in found.items() for line in section(peer, report)),
    ]
    (ROOT / "docs" / "scoreboard.md").write_text("\n".join(page).rstrip() + "\n", encoding="utf-8")
