"""--python with a call, a file inside a package, or a script."""

import json
import shlex
from pathlib import Path

import pytest

from refbelts import InputError
from refbelts.validate import check

#: The central interval of a Gaussian, in the shapes that published functions have.
MINE = """
from statistics import NormalDist
from types import SimpleNamespace
x = cl = "a script's own variable"
SIGMA = 1.0

def confint(mean, sigma, *, alpha, method):
    assert method == "exact"
    z = NormalDist().inv_cdf(1 - alpha / 2)
    return mean - z * sigma, mean + z * sigma

def with_best(mean, level):
    return mean, *confint(mean, 1, alpha=1 - level, method="exact")

def fit(means, level):
    return SimpleNamespace(ends=[with_best(mean, level)[1:] for mean in means])
"""
AT = "x=0.5,cl=0.9"


@pytest.mark.parametrize(
    "call",
    [
        'mine:confint(x, SIGMA, method="exact", alpha=1 - cl)',
        "mine.py:with_best(x, cl)[1:]",
        "mine.py:fit([x], cl).ends[0]",
        "mine.py:[x + k * with_best(0, cl)[2] * math.cos(0) for k in (-1, abs(-1))]  # a: b",
    ],
)
def test_a_call_is_written_in_the_suites_inputs_and_the_modules_names(call):
    Path("mine.py").write_text(MINE)
    assert check("gaussian-central", call, at=AT)["counts"]["passed"] == 1


@pytest.mark.parametrize(
    ("call", "settings", "says"),
    [
        ("mine.py:with_best(x, cl", {}, "not valid Python .* never closed"),
        ("mine.py:with_best(x, cl + b)", {}, "b is no name in mine.py.*inputs are x, cl$"),
        ("mine.py:with_best(x, cl)", {"arguments": "x,cl"}, "leave out --arguments"),
        ("with_best(x, cl)[1:]", {}, "module:function"),
    ],
)
def test_a_call_that_cannot_work_stops_the_run(call, settings, says):
    Path("mine.py").write_text(MINE)
    with pytest.raises(InputError, match=says):
        check("gaussian-central", call, at=AT, **settings)


def test_a_call_that_leaves_out_an_input_is_warned_of_unless_that_has_one_value(cli):
    Path("mine.py").write_text(MINE)
    words = "validate", "--suite", "gaussian-central", "--python", "mine:with_best(x, 0.9)[1:]"
    assert "does not use the input cl" in cli(*words, "--at", AT)[2]
    assert cli(*words, "--at", AT, "--range", "cl=0.9")[::2] == (0, "")


def test_the_printed_line_reruns_a_call_with_quotes_and_line_breaks(cli):
    Path("it's (mine).py").write_text(MINE)
    call = "it's (mine).py:confint(x, len('$!'),\n    method=\"exact\", alpha=1 - cl)"
    words = "--suite", "gaussian-central", "--python", call, "--at", AT, "--json"
    first = json.loads(cli("validate", *words)[1])
    again = json.loads(cli(*shlex.split(first["simplest_failure"]["reproduce"])[1:], "--json")[1])
    assert first["counts"]["wrong"] == 1
    assert again["cases"] == first["cases"]


def write_files(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


HELPER = "from statistics import NormalDist\nquantile = NormalDist().inv_cdf\n"


@pytest.mark.parametrize(
    "files",
    [
        {
            "pkg/sub/mod.py": "from ..helper import quantile as ppf",
            "pkg/sub/__init__.py": "",
            "pkg/__init__.py": "from .sub.mod import ppf",
            "pkg/helper.py": HELPER,
        },
        {
            "json/mod.py": "def ppf(p):\n from .helper import quantile\n return quantile(p)",
            "json/helper.py": HELPER,
        },
        {
            "my-pkg.2/__init__.py": "from .helper import quantile as ppf",
            "my-pkg.2/helper.py": HELPER,
        },
        {
            "src/pkg/mod.py": "from pkg.helper import quantile as ppf",
            "src/pkg/__init__.py": "",
            "src/pkg/helper.py": HELPER,
        },
        {
            "pkg/mod.py": "try: from .helper import quantile as ppf\n"
            "except ImportError: from helper import quantile as ppf",
            "pkg/__init__.py": "import not_installed",
            "pkg/helper.py": HELPER,
        },
    ],
    ids=["nested", "name-taken", "init", "absolute", "both-ways"],
)
def test_a_file_is_imported_as_part_of_its_package(files):
    write_files(files)
    assert check("normal-ppf", f"{next(iter(files))}:ppf", at="p=0.3")["passed"]


def test_a_wrong_relative_import_is_not_blamed_on_the_interpreter():
    write_files({"pkg/mod.py": "from .absent import ppf"})
    with pytest.raises(InputError, match=r"No module named 'pkg\.absent'$"):
        check("normal-ppf", "pkg/mod.py:ppf")


def test_a_script_that_exits_while_it_is_imported_is_told_where_and_what_to_do():
    Path("script.py").write_text(
        "import argparse\nparser = argparse.ArgumentParser()\nparser.add_argument('n')\n"
        "args = parser.parse_args()\n"
    )
    says = r"SystemExit: 2\), at line 4 of script.py: args = parser.parse_args\(\).*__main__"
    with pytest.raises(InputError, match=says):
        check("normal-ppf", "script.py:ppf")
