"""--arrays, --inputs binary32, and the array libraries in which fast codes are written."""

import importlib.util
import json
import math
import shlex
from decimal import Decimal
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import InputError, golden
from refbelts.validate import check
from refbelts.validate._arithmetic import BINARY32
from refbelts.validate._judge import compare
from refbelts.validate._tolerance import Tolerance
from tests.support.validation import report_on

PHI = NormalDist()
PPF = np.vectorize(PHI.inv_cdf)
POINTS = [f"p={p}" for p in (0.5, 0.6, 0.7, 0.9)]
NEWTON = """
import math, numpy as np
def ppf(p):
    x = np.zeros_like(p)
    while True:
        excess = np.vectorize(math.erfc)(-x / 2**0.5) / 2 - p
        step = excess * (2 * math.pi) ** 0.5 * np.exp(x * x / 2)
        x = x - step
        if np.any(abs(step) < 1e-12):
            return x
"""


def statuses(function, **settings):
    report = report_on("normal-ppf", function, at=POINTS, arrays=True, **settings)
    return [case["status"] for case in report["cases"]]


def test_a_right_function_is_called_once():
    calls = []
    check("normal-ppf", lambda p: calls.append(p) or PPF(p), tags="everyday", arrays=True)
    [p] = calls
    assert (p.dtype, len(p)) == (np.float64, len(golden.cases("normal-ppf", tags="everyday")))


def test_a_loop_that_stops_on_any_is_right_alone_and_the_printed_line_fails_again(cli):
    Path("newton.py").write_text(NEWTON)
    words = ["validate", "--suite", "normal-ppf", "--python", "newton.py:ppf", "--arrays"]
    status, output, _ = cli(*words, *(word for p in POINTS for word in ("--at", p)))
    assert (status, "3 cases failed in the batch, and passed alone" in output) == (1, True)
    line = next(line for line in output.splitlines() if "refbelts validate" in line)
    report = json.loads(cli(*shlex.split(line)[1:], "--json")[1])
    assert [case["right_alone"] for case in report["cases"]] == [False, True, True, True]


def test_a_hunt_ends_with_a_batch():
    def code(p):
        return PPF(p) + (len(p) > 1)

    report = report_on("normal-ppf", code, arrays=True, hunt=5, seed=0)
    assert [case["right_alone"] for case in report["cases"]] == [True] * 5


@pytest.mark.parametrize(
    "shape", [tuple, list, np.array, lambda ends: dict(zip(["lower", "upper"], ends, strict=True))]
)
@pytest.mark.parametrize("count", [1, 2, 3])
def test_outputs_are_an_array_each_or_the_rows_of_one(shape, count):
    def central(x, cl):
        return shape([x - PPF((1 + cl) / 2), x + PPF((1 + cl) / 2)])

    at = [{"x": x, "cl": 0.9} for x in range(count)]
    assert check("gaussian-central", central, at=at, arrays=True)["counts"]["passed"] == count


@pytest.mark.parametrize("shape", [lambda u: u, list, lambda u: (0, u), lambda u: u[None]])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_an_upper_limit_may_stand_alone_or_beside_a_constant(shape, count):
    def upper(n, background, cl):
        assert n.dtype == np.int64
        return shape(-np.log1p(-cl))

    at = [{"n": 0, "background": 1, "cl": cl} for cl in (0.9, 0.8, 0.7)[:count]]
    assert check("poisson-upper", upper, at=at, arrays=True)["counts"]["passed"] == count


def test_lists_come_in_a_batch_for_each_length():
    shapes = []

    def mean(ratios, m):
        shapes.append(ratios.shape)
        return ratios.mean(axis=1)

    check("c-nm", mean, at=["ratios=1 2,m=1", "ratios=3,m=1", "ratios=4 8,m=1"], arrays=True)
    assert shapes == [(2, 2), (1, 1)]


@pytest.mark.parametrize(
    ("error", "status"), [(ValueError, "crashed"), (NotImplementedError, "unsupported")]
)
def test_the_cases_that_make_the_call_raise_are_found(error, status):
    def code(p):
        if np.any(p == 0.7):
            raise error
        return PPF(p)

    assert statuses(code) == ["passed", "passed", status, "passed"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "status"), [("os._exit(1)", "crashed"), ("time.sleep(99)", "timed-out")]
)
def test_the_case_that_kills_or_hangs_the_call_is_found(fault, status):
    Path("mine.py").write_text(
        "import os, statistics, time\ndef f(p):\n"
        f"    if 0.7 in p: {fault}\n    return [statistics.NormalDist().inv_cdf(x) for x in p]"
    )
    assert statuses("mine.py:f", timeout=3) == ["passed", "passed", status, "passed"]


def test_cases_that_raise_only_together_are_named_and_nothing_passes():
    def code(p):
        assert not (0.6 in p and 0.9 in p), "mixed"
        return PPF(p)

    cases = report_on("normal-ppf", code, at=POINTS, arrays=True)["cases"]
    assert {case["status"] for case in cases} == {"crashed"}
    assert f"of {cases[1]['id']} and {cases[3]['id']}: AssertionError" in cases[0]["message"]


@pytest.mark.parametrize("code", [lambda p: PHI.inv_cdf(p.item()), lambda p: PPF(p)[:1]])
def test_a_function_that_serves_only_one_case_at_a_time_fails(code):
    assert statuses(code) == ["crashed"] * 4


@pytest.mark.filterwarnings("ignore:.*masked element")
def test_a_masked_answer_is_no_number():
    assert statuses(lambda p: np.ma.masked_equal(PPF(p), 0))[0] == "wrong"


@pytest.mark.parametrize("settings", [{"inputs": "exact"}, {"function": None, "command": "x"}])
def test_arrays_are_only_for_a_function_of_floats(settings):
    with pytest.raises(InputError, match="--arrays"):
        check("normal-ppf", **{"function": PPF, "arrays": True, **settings})


@pytest.mark.parametrize("arrays", [False, True])
def test_a_correctly_rounded_single_is_within_half_a_ulp(arrays):
    def ppf(p):
        assert np.all(np.float32(p) == np.float64(p))
        assert not arrays or p.dtype == np.float32
        return PPF(np.float64(p)).astype(np.float32)

    report = check("normal-ppf", ppf, inputs="binary32", arrays=arrays)
    assert (report["inputs"], Decimal(report["rtol"])) == ("binary32", Decimal("1e-5"))
    assert 0.4 < report["accuracy"]["ulps"]["worst"] <= 0.5
    with np.errstate(under="ignore"):
        singles = [np.float32(case.inputs["p"]) for case in golden.cases("normal-ppf")]
    assert report["left_out"] == sum(p in (0, 1) for p in singles)
    assert not report_on("normal-ppf", ppf, inputs="binary32", rtol="1e-9", at="p=0.3")["passed"]


SINGLES = Tolerance(Decimal("1e-5"), Decimal(0), BINARY32)


@given(
    st.floats(2.0**-126, 2.0**126, width=32), st.integers(0, 9), st.sampled_from(["{!s}", "{:.9g}"])
)
def test_a_printed_single_is_as_many_ulps_off_as_it_has_steps(true, steps, form):
    spacing = float(np.spacing(np.float32(true)))
    got = np.float32(true + steps * spacing)
    ulps = compare(form.format(got), str(Decimal(true)), SINGLES).ulps
    assert ulps == (float(got) - true) / spacing


@pytest.mark.parametrize(
    ("got", "true", "passed"),
    [("0", "1E-46", True), ("0", "1E-37", False), ("inf", "4E+38", True), ("inf", "3E+38", False)],
)
def test_singles_underflow_and_overflow_at_their_own_limits(got, true, passed):
    assert compare(got, true, SINGLES).passed == passed


class DeviceArray:
    """As a JAX array does, it has `flat` only to refuse it."""

    shape, size, ndim = (), 1, 0

    def __init__(self, value):
        self.item = lambda: value

    @property
    def flat(self):
        raise NotImplementedError("JAX Arrays do not implement the arr.flat property")


class Broken:
    def __float__(self):
        raise NotImplementedError("not ours to decline")


def test_only_the_call_itself_may_decline_and_its_reason_is_quoted():
    def code(p):
        if p == 0.7:
            raise NotImplementedError("no table at 0.7")
        return Broken() if p == 0.9 else DeviceArray(PHI.inv_cdf(p))

    report = report_on("normal-ppf", code, at=POINTS)
    assert [case["status"] for case in report["cases"]][1:] == ["passed", "unsupported", "crashed"]
    assert "Unsupported\n     1 no table at 0.7" in report["text"]


def test_a_count_that_no_machine_integer_holds_is_tried_as_an_int_and_then_as_a_float():
    at = {"n": 2**70, "background": 0}
    for root in (math.isqrt, np.sqrt):
        check("poisson-moments", lambda n, background, root=root: (n, root(n)), at=at)
    check("poisson-moments", lambda n, background: (n, np.sqrt(n)), at=at, arrays=True)


class CompiledUfunc:
    """As Numba's does, it takes no keywords, and keeps the Python function."""

    nin = 3

    def __init__(self, function):
        self._dispatcher = type("Dispatcher", (), {"py_func": staticmethod(function)})

    def __call__(self, *arguments):
        return self._dispatcher.py_func(*arguments)


def test_a_ufunc_gets_its_inputs_in_the_order_of_its_own_names():
    ufunc = CompiledUfunc(lambda cl, n, background: -math.log1p(-cl))
    assert check("poisson-upper", ufunc, at="n=0,background=3,cl=0.9")["passed"]
    assert check("normal-ppf", np.frompyfunc(PHI.inv_cdf, 1, 1), at="p=0.3")["passed"]


@pytest.mark.slow
@pytest.mark.parametrize("arrays", [False, True])
@pytest.mark.parametrize(
    ("package", "function", "inputs"),
    [
        ("jax", "jax.scipy.special:ndtri", "binary32"),
        ("torch", "torch:special.ndtri(tensor(p, dtype=float64, requires_grad=True))", "binary64"),
    ],
)
def test_a_real_array_library_passes(package, function, inputs, arrays):
    if not importlib.util.find_spec(package):
        pytest.skip(f"{package} is not installed")
    report = check("normal-ppf", function, inputs=inputs, arrays=arrays, at=POINTS, timeout=60)
    assert report["counts"]["passed"] == len(POINTS)


@pytest.mark.slow
@pytest.mark.parametrize("arrays", [False, True])
def test_a_real_numba_ufunc_is_called_by_its_name(arrays):
    numba = pytest.importorskip("numba")
    ufunc = numba.vectorize(lambda cl, n, background: -math.log1p(-cl))
    assert check("poisson-upper", ufunc, ranges="n=0", tags="everyday", arrays=arrays)["passed"]
