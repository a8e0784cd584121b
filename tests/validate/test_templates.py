"""Each template is built and run, as printed and filled in."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from refbelts import golden
from refbelts.golden._catalogue import SPECS
from refbelts.validate import check
from refbelts.validate._templates import LANGUAGES
from tests.support.compilers import tool
from tests.support.validation import report_on

#: For each language: the mean of the ratios, and the limit for no events.
FILLINGS = {
    "c": (
        "*value = 0; for (size_t k = 0; k < length; k++) *value += ratios[k] / length; return 1;",
        "*upper = -log1p(-cl); return n == 0;",
    ),
    "cpp": (
        "double sum = 0; for (double r : ratios) sum += r; return {sum / ratios.size()};",
        "if (n == 0) return {-std::log1p(-cl)};",
    ),
    "rust": (
        "if m == 1.0 { return Some([ratios.iter().sum::<f64>() / ratios.len() as f64]); }",
        "if n == 0.0 { return Some([-(-cl).ln_1p()]); }",
    ),
    "fortran": (
        "value = sum(ratios / size(ratios)); served = .true.",
        "upper = -log(1 - cl); served = n == 0",
    ),
    "r": ("return(mean(ratios))", "if (n == 0) return(-log1p(-cl))"),
    "julia": ("return sum(ratios ./ length(ratios))", "n == 0 && return -log1p(-cl)"),
    "python": (
        "return sum(ratio / len(ratios) for ratio in ratios)",
        "if n == 0: return -__import__('math').log1p(-cl)",
    ),
}
#: For each language: the limit for bins with no events. Reading the counts shows their order.
BIN_FILLINGS = {
    "c": "double s = 0; for (size_t k = 0; k < length; k++) s += signals[k];"
    " *upper = -log1p(-cl) / s; return counts[length - 1] == 0;",
    "cpp": "double s = 0; for (double each : signals) s += each;"
    " if (counts.back() == 0) return {-std::log1p(-cl) / s};",
    "rust": "if counts[counts.len() - 1] == 0.0"
    " { return Some([-(-cl).ln_1p() / signals.iter().sum::<f64>()]); }",
    "fortran": "upper = -log(1 - cl) / sum(signals); served = counts(size(counts)) == 0",
    "r": "if (tail(counts, 1) == 0) return(-log1p(-cl) / sum(signals))",
    "julia": "counts[end] == 0 && return -log1p(-cl) / sum(signals)",
    "python": "if counts[-1] == 0: return -__import__('math').log1p(-cl) / sum(signals)",
}


def suites_with_every_name():
    """Few suites that have every input and output between them, since each name must compile."""
    names = {name: {*spec.inputs, *spec.outputs} for name, spec in SPECS.items()}
    left = set().union(*names.values())
    while left:
        suite = max(names, key=lambda name: len(names[name] & left))
        left -= names[suite]
        yield suite


SHAPES = list(suites_with_every_name())
slow = pytest.mark.slow


@pytest.fixture
def built(cli):
    def build(language, suite, filling=None):
        status, text, _ = cli("validate", "--suite", suite, "--template", language)
        assert status == 0
        [blank] = [line for line in text.splitlines() if "YOUR CODE HERE" in line]
        text = text.replace(blank, f"    {filling}") if filling else text
        endings = {"fortran": "f90", "julia": "jl", "python": "py", "rust": "rs"}
        file = f"program.{endings.get(language, language)}"
        Path(file).write_text(text)
        if language == "c":
            strict = ["-std=c99", "-pedantic", "-Wall", "-Werror"]
            subprocess.run([tool("cc"), *strict, "-o", "program", file, "-lm"], check=True)
        elif language == "cpp":
            strict = ["-std=c++11", "-pedantic", "-Wall", "-Werror"]
            subprocess.run([tool("c++"), *strict, "-o", "program", file], check=True)
        elif language == "rust":
            strict = ["--edition", "2021", "-D", "warnings"]
            subprocess.run([tool("rustc"), *strict, "-o", "program", file], check=True)
        elif language == "fortran":
            strict = ["-std=f2008", "-fcheck=all"]
            subprocess.run([tool("gfortran"), *strict, "-o", "program", file], check=True)
        else:
            return [tool({"r": "Rscript", "python": sys.executable}.get(language, language)), file]
        return ["./program"]

    return build


@slow
@pytest.mark.parametrize("language", LANGUAGES)
def test_a_template_that_is_filled_in_passes(built, language):
    mean, limit = FILLINGS[language]
    long = {"ratios": [f"{k}e-150" for k in range(2000)], "m": 1}
    command = built(language, "c-nm", mean)
    assert check("c-nm", command=command, at=[long, "ratios=2.5,m=1"], timeout=60)["passed"]
    command = built(language, "poisson-upper", limit)
    for case in check("poisson-upper", command=command, tags="everyday", timeout=60)["cases"]:
        assert case["status"] == ("passed" if case["inputs"]["n"] == "0" else "unsupported")


@slow
@pytest.mark.parametrize("language", LANGUAGES)
def test_a_template_reads_several_lists(built, language):
    command = built(language, "binned-uncertain-upper", BIN_FILLINGS[language])
    at = [
        f"counts=0 {n},backgrounds=1 2,signals=2 3.5,background_errors=0.5 1,cl=0.9" for n in (0, 4)
    ]
    report = check("binned-uncertain-upper", command=command, at=at, timeout=60)
    assert [case["status"] for case in report["cases"]] == ["passed", "unsupported"]


@slow
@pytest.mark.parametrize("suite", SHAPES)
@pytest.mark.parametrize("language", LANGUAGES)
def test_a_template_as_printed_reads_every_case_and_declines_it(built, language, suite):
    cases = golden.cases(suite, skip_tags="no-binary64")
    lines = (json.dumps({"id": c.id, "suite": suite, "inputs": c.inputs}) + "\n" for c in cases)
    done = subprocess.run(
        built(language, suite), input="".join(lines), capture_output=True, text=True, check=True
    )
    answers = list(map(json.loads, done.stdout.splitlines()))
    assert answers == [{"id": case.id, "unsupported": True} for case in cases]


@slow
@pytest.mark.parametrize(
    ("language", "filling"),
    [
        ("cpp", r'if (x < 0) throw std::domain_error("no \"root\"\n"); else return {x - cl, x};'),
        ("rust", r'assert!(x >= 0.0, "no \"root\"\n"); if cl > 0.0 { return Some([x - cl, x]); }'),
    ],
)
def test_a_template_gives_two_outputs_in_order_and_reports_an_exception(built, language, filling):
    command, at = built(language, "gaussian-central", filling), ["x=-1,cl=0.5", "x=3,cl=0.5"]
    raised, answered = report_on("gaussian-central", None, command=command, at=at)["cases"]
    assert (raised["status"], "no  root" in raised["message"]) == ("crashed", True)
    assert {name: float(end) for name, end in answered["answer"].items()} == {
        "lower": 2.5,
        "upper": 3,
    }


def test_a_template_is_not_mistaken_for_a_run(cli):
    words = "validate", "--suite", "c-nm", "--template", "c"
    status, output, errors = cli(*words, "--command", "./program")
    assert (status, output, "takes only --suite" in errors) == (2, "", True)
