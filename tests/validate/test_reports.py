import json
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from matplotlib.figure import Figure

import refbelts
from refbelts import golden
from refbelts.validate import _run as run
from refbelts.validate._chart import draw_accuracy
from refbelts.validate._settings import Settings
from tests.support.validation import case_of, report_on

RAW, PUBLISHED = "poisson-feldman-cousins-raw", "poisson-feldman-cousins"


def from_table(suite, change=lambda case, ends: ends):
    """A function that looks its answers up in a golden file."""
    cases = {(*c.binary64_inputs.values(),): c for c in golden.cases(suite) if c.binary64}

    def function(**inputs):
        case = cases[(*inputs.values(),)]
        return change(case, [float(value) for value in case.binary64.values()])

    return function


def test_failures_are_counted_by_tag_and_by_direction():
    def change(case, ends):
        factor = 0.999 if "b-zero" in case.tags else 1.01 if "b-tiny" in case.tags else 1
        return ends[0], ends[1] * factor

    cases = golden.cases("poisson-upper", skip_tags="no-binary64")
    low, high = (sum(tag in case.tags for case in cases) for tag in ("b-zero", "b-tiny"))
    found = report_on("poisson-upper", from_table("poisson-upper", change))
    text = found["text"]
    assert (found["counts"]["wrong"], found["inward"]) == (low + high, low)
    assert list(found["tags"].items())[:2] == [
        ("b-zero", {"failed": low, "cases": low}),
        ("b-tiny", {"failed": high, "cases": high}),
    ]
    assert found["accuracy"]["digits"]["worst"] in (1.99, 2)
    assert found["accuracy"]["digits"]["median"] > 15.9
    assert f"{low} inward, which loses coverage; {high} outward" in text
    assert "Simplest failure\n  n = 0, background = 0, cl = 0.9\n" in text
    assert found["matches"] == []


def test_the_simplest_failure_is_one_that_an_analysis_could_meet():
    realistic = {"n": "170", "background": "100", "cl": "0.9"}
    exotic = ["n=0,background=0,cl=1e-8", "n=1,background=1,cl=0.5", "n=0,background=1e-9,cl=0.9"]
    report = report_on("poisson-upper", lambda **_: -1, at=[*exotic, realistic])
    assert case_of(report, "simplest_failure")["inputs"] == realistic


def test_another_methods_values_are_named():
    report = report_on(PUBLISHED, from_table(RAW), tags="everyday")
    differing = {c.id for c in golden.cases(PUBLISHED, tags="everyday") if "rule-in-b" in c.tags}
    assert {case["id"] for case in report["cases"] if case["status"] == "wrong"} == differing
    assert set(report["matches"][0]["cases"]) == differing
    assert "these are `feldman-cousins-raw` values" in report["text"]


def test_a_coarse_code_is_only_said_to_be_close_to_another_method():
    coarse = from_table(RAW, lambda case, ends: [round(end, 3) for end in ends])
    text = report_on(PUBLISHED, coarse, tags="rule-in-b", skip_tags="covering")["text"]
    assert "these are close to `feldman-cousins-raw` values" in text


def test_another_method_is_recognised_in_random_cases():
    def central(x, cl):
        return refbelts.gaussian_interval(x, cl=cl, method="central")

    report = report_on("gaussian-upper", central, random=6, seed=3)
    assert [(each["method"], len(each["cases"])) for each in report["matches"]] == [("central", 6)]


@pytest.mark.parametrize("more", [(), ("--random", "4", "--inputs", "exact", "--atol", "1e-20")])
def test_the_printed_command_reproduces_the_simplest_failure(cli, more):
    Path("it's mine.py").write_text("def ppf(p): return 100.0")
    chosen = ("--suite", "normal-ppf", "--python", "it's mine.py:ppf", "--rtol", "1e-3")
    first = json.loads(cli("validate", *chosen, *more, "--json")[1])
    status, output, _ = cli(*shlex.split(first["simplest_failure"]["reproduce"])[1:], "--json")
    again = json.loads(output)
    assert status == 1
    assert again["cases"] == [
        c for c in first["cases"] if c["id"] == first["simplest_failure"]["id"]
    ]
    assert all(again[key] == first[key] for key in ("rtol", "atol", "inputs", "seed"))


@pytest.mark.parametrize("fault", ["hostile", "hostile-value"])
def test_a_programs_text_stays_text_in_every_report(validate, faulty, fault):
    outputs = [word for kind in ("txt", "md", "xml", "json") for word in ("-o", f"report.{kind}")]
    status, report, _ = validate("--command", faulty(fault), *outputs)
    assert status == 1
    assert json.loads(Path("report.json").read_text()) == report
    message = report["cases"][1]["message"]
    assert r"\x1b[2J\x00\ud800\uffff\n::error::x <b>&]]></b> ```" in message
    text = Path("report.txt").read_text()
    assert message in text
    assert text.replace("\n", "").isprintable()
    [problem] = ElementTree.parse("report.xml").findall("testsuite/testcase/*")
    assert problem.get("message").endswith(message)
    assert list(problem) == []
    page = MarkdownIt("commonmark").enable("table").render(Path("report.md").read_text())
    assert page.count("&lt;b&gt;&amp;]]&gt;&lt;/b&gt; ```") >= 2
    assert "<b>" not in page
    assert "<a " not in page


@pytest.mark.parametrize(
    ("fault", "known", "counts"),
    [
        ("right", "", (3, 0, 0, 0)),
        ("short", "", (3, 1, 0, 0)),
        ("error", "", (3, 0, 1, 0)),
        ("unsupported", "", (3, 0, 0, 1)),
        ("short", "ID why", (3, 0, 0, 1)),
        ("right", "ID why", (3, 1, 0, 0)),
        ("right", "stranger why", (4, 1, 0, 0)),
    ],
)
def test_junit_fails_exactly_when_the_run_does(validate, faulty, three, fault, known, counts):
    Path("known").write_text(known.replace("ID", three[1].id))
    status, _, _ = validate("--command", faulty(fault), "--known-failures", "known", "-o", "r.xml")
    suite = ElementTree.parse("r.xml").find("testsuite")
    assert tuple(int(suite.get(k)) for k in ("tests", "failures", "errors", "skipped")) == counts
    assert status == any(counts[1:3])


def test_the_plot_puts_each_case_at_its_digits(three):
    def change(case, ends):
        return {three[0]: (ends[0], ends[1] * 1.0005), three[1]: None}.get(case, ends)

    function = from_table("poisson-shortest", change)
    ax = Figure().subplots()
    settings = Settings("poisson-shortest", function, cases=[case.id for case in three])
    draw_accuracy(run.validate(settings, print), ax=ax)
    xs = {dots.get_label(): set(dots.get_offsets()[:, 0]) for dots in ax.collections}
    assert (xs["wrong"], xs["no number"]) == ({3.3}, {-1})
    assert min(xs["passed"]) > 15.9


def test_the_plot_is_saved(validate, faulty):
    assert validate("--command", faulty("hostile"), "-o", "digits.svg")[0] == 1
    assert ElementTree.parse("digits.svg").getroot().tag.endswith("svg")
