"""--library and --prototype, on code that is compiled here."""

import json
import subprocess
from pathlib import Path

import pytest

from refbelts import InputError
from refbelts.validate import check
from tests.support.compilers import tool

SOURCE = """
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* The limit for no events. */
double limit(int n, double background, double cl) {
    puts("thinking");
    if (n == 1) abort();
    while (n == 2) {}
    return -log1p(-cl);
}
int ends(double *upper, uint8_t n, float background, const double *cl, long double *lower) {
    *upper = -log1p(-*cl);
    if (n == 0) *lower = 0;
    return 7;
}
double scaled(double shift, double cl, int sign, const int *two, _Bool negate) {
    return shift - 0.5 + (negate ? -1 : 1) * *two * log1p(sign * cl) / 2;
}
double at_ninety(void) { return log(10); }
double mean(const double ratios[], size_t length, long long m) {
    double sum = 0;
    for (size_t k = 0; k < length; k++) sum += ratios[k];
    return m ? sum / length : 1;
}
"""
LIMIT = "double limit(int n, double background, double cl)"
ENDS = """extern "C" int ends(double *upper, uint8_t n, float background, // narrow
    const double &cl, long double *lower);"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "libmine.so"
    words = [tool("cc"), "-shared", "-fPIC", "-o", path, "-xc", "-", "-lm"]
    subprocess.run(words, input=SOURCE, text=True, check=True)
    return path


@pytest.fixture
def statuses(cli, library):
    def run(prototype, *points, suite="poisson-upper", more=()):
        words = [word for point in points for word in ("--at", point)]
        words += ["--library", library, "--prototype", prototype, *more]
        return [
            case["status"]
            for case in json.loads(cli("validate", "--suite", suite, *words, "--json")[1])["cases"]
        ]

    return run


def test_a_crash_or_a_hang_costs_one_case_and_no_count_is_truncated(statuses):
    points = [f"n={n},background=3,cl=0.9" for n in (0, 1, 2, 2**32, 3)]
    found = statuses(LIMIT, *points, more=("--timeout", "1"))
    assert found == ["passed", "crashed", "timed-out", "unsupported", "wrong"]


def test_pointers_carry_inputs_and_outputs_and_one_that_is_not_set_is_wrong(statuses):
    pairs = [(0, 3), (256, 3), (0, "1e-60"), (255, "1e20")]
    found = statuses(ENDS, *(f"n={n},background={b},cl=0.9" for n, b in pairs))
    assert found == ["passed", "unsupported", "unsupported", "wrong"]


def test_a_prototype_takes_constants(statuses):
    prototype = "double scaled(double s = .5, double cl, int sign = -1, int &k = 2, bool b = true)"
    point, fixed = "n=0,background=3,cl=0.9", ("--range", "n=0", "--range", "background=3")
    assert statuses(prototype, point, more=fixed) == ["passed"]
    assert statuses(prototype.replace("true", "false"), point, more=fixed) == ["wrong"]


def test_a_list_comes_with_its_length(statuses):
    prototype = "double mean(const double ratios[k], size_t k, long long int m)"
    assert statuses(prototype, "ratios=1 2 6,m=1", "ratios=,m=0", suite="c-nm") == ["passed"] * 2


def test_fixed_inputs_may_be_absent_and_a_library_is_found_in_the_current_folder(
    library, monkeypatch
):
    monkeypatch.chdir(library.parent)
    ranges = {"n": 0, "background": 2.88, "cl": 0.9}
    prototype = "double at_ninety(void)"
    assert check("poisson-upper", library=library.name, prototype=prototype, ranges=ranges)[
        "passed"
    ]


def test_fortran_takes_references_and_its_underscore_is_pointed_out():
    Path("f.f90").write_text(
        "subroutine limit(n, b, cl, up)\n integer n\n double precision b, cl, up\n"
        " print *, 'thinking'\n up = n - log(1 - cl)\nend\n"
    )
    subprocess.run([tool("gfortran"), "-shared", "-fPIC", "-o", "f.so", "f.f90"], check=True)
    prototype = "void limit_(int *n, double *background, double *cl, double *upper)"
    settings = {"library": "f.so", "ranges": "n=0", "tags": "everyday"}
    assert check("poisson-upper", prototype=prototype, **settings)["passed"]
    with pytest.raises(InputError, match="Fortran's limit_"):
        check("poisson-upper", prototype=prototype.replace("_", ""), **settings)


@pytest.mark.parametrize(
    ("suite", "prototype", "says"),
    [
        ("poisson-upper", None, "go together"),
        ("poisson-upper", "limit", "no C prototype"),
        ("poisson-upper", "double limit(int, double, double)", "not a type and a name"),
        ("poisson-upper", LIMIT.replace("int n", "Int_t n"), "unknown type"),
        ("poisson-upper", LIMIT.replace("background", "b"), "b is no input or output"),
        ("poisson-upper", LIMIT.replace("double cl", "int cl"), "cl is no count"),
        ("poisson-upper", LIMIT.replace("double cl", "double **cl"), "not a type and a name"),
        ("poisson-upper", LIMIT.replace(", double cl", ""), "--range cl=VALUE"),
        ("poisson-upper", LIMIT.replace(")", ", double cl)"), "cl twice"),
        ("poisson-upper", LIMIT.replace(")", ", double upper)"), "must be a pointer"),
        ("poisson-upper", LIMIT.replace("double limit", "int limit"), "no place for upper"),
        ("poisson-upper", LIMIT.replace("limit", "*limit"), "returns a pointer"),
        ("poisson-upper", LIMIT.replace("limit", "absent"), 'extern "C"'),
        ("poisson-upper", LIMIT.replace(")", ", 1)"), "'1' has no type"),
        ("poisson-upper", LIMIT.replace(")", ", int tail = 0.5)"), "0.5 is not"),
        ("poisson-upper", LIMIT.replace(")", ", double s = M_PI)"), "no constant number"),
        ("poisson-upper", LIMIT.replace(")", ", double *work = 0)"), "write &work"),
        ("poisson-upper", LIMIT.replace(")", " = 0.9)"), "cl is a constant and"),
        ("poisson-shortest", LIMIT, "can return only one"),
        ("c-nm", "double mean(double *ratios, int m)", "one length"),
        ("c-nm", "double mean(double *ratios, int flag, int m)", "flag is no input"),
    ],
)
def test_a_prototype_that_does_not_fit_is_refused(library, suite, prototype, says):
    with pytest.raises(InputError, match=says):
        check(suite, library=library, prototype=prototype)


def test_a_file_that_is_no_library_stops_the_run():
    Path("source.c").write_text(SOURCE)
    with pytest.raises(InputError, match=r"source\.c cannot be used"):
        check("poisson-upper", library="source.c", prototype=LIMIT)
