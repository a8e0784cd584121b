from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refbelts import InputError, golden
from refbelts.golden._catalogue import SPECS
from refbelts.golden._compute import assemble, binary64_inputs, compute_case
from refbelts.golden._inputs import spell
from refbelts.golden._random import random_inputs
from refbelts.golden._tags import TAGS
from tests.support.oracle import ball, bracket, precision


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("-0.0", "0"),
        ("+002.880", "2.88"),
        ("1e-6", "0.000001"),
        ("0.00000099", "9.9E-7"),
        ("1e30", "1" + "0" * 30),
        ("10e30", "1E+31"),
        ("-250e198", "-2.5E+200"),
    ],
)
def test_an_input_has_the_documented_spelling(value, text):
    assert spell(value) == text


@given(st.integers(-(10**12), 10**12), st.integers(-50, 50), st.integers(0, 5))
def test_the_spelling_is_exact_and_depends_only_on_the_value(mantissa, power, zeros):
    text = spell(f"{mantissa}e{power}")
    assert Fraction(text) == mantissa * Fraction(10) ** power
    assert spell(f"{mantissa * 10**zeros}E{power - zeros}") == text


def test_inputs_that_the_format_cannot_hold_are_refused():
    with pytest.raises(InputError, match="no finite decimal"):
        compute_case("normal-ppf", {"p": "1/3"})
    with pytest.raises(InputError, match="the inputs of gamma-tails are a, x"):
        compute_case("gamma-tails", {"a": 1})


def test_binary64_is_the_answer_for_the_double():
    case = compute_case("poisson-upper", {"cl": "0.999999999999", "background": 3, "n": 0})
    with precision(300):
        for answer, cl in (case.expected, "0.999999999999"), (case.binary64, 0.999999999999):
            low, high = bracket(Decimal(answer["upper"]))
            assert low < -(arb(1) - ball(Fraction(cl))).log() < high
    assert case.tags == ("n-zero", "five-sigma", "upper-limit", "input-sensitive")


def test_a_count_is_rounded_to_a_double_with_ties_to_even():
    rounded = [binary64_inputs({"n": str(2**53 + k)})["n"] - 2**53 for k in range(4)]
    assert rounded == [0, 0, 2, 4]


def test_the_counts_of_bins_are_rounded_to_doubles_and_stay_whole():
    [case] = golden.cases("binned-moments", tags="n-not-a-double")[:1]
    counts = case.binary64_inputs["counts"]
    assert (case.inputs["counts"][0], counts) == (str(2**53 + 1), [2**53, 2])
    assert {type(count) for count in counts} == {int}


@pytest.mark.parametrize(
    ("suite", "inputs", "inside"),
    [
        ("gaussian-upper", ("1", "0.99999999999999995"), False),
        ("gaussian-upper", ("1", "0.99999999999999994"), True),
        ("normal-ppf", ("2E-324",), False),
        ("normal-ppf", ("3E-324",), True),
        ("gamma-tails", ("1E-400", "1"), False),
        ("gamma-tails", ("1", "1E-400"), True),
        ("c-nm", (["1E+309"], "1"), False),
        ("events-moments", (["0"], "1E-400"), False),
        ("events-moments", (["1"], "1E-400"), True),
        ("binned-moments", (["1", "1"], ["1", "1"], ["1E-400", "0"]), False),
        ("binned-moments", (["1", "1"], ["1", "1"], ["1E-400", "1"]), True),
        ("uncertain-posterior", ("1", "1E-400", "1E-200", "0", "1"), False),
        ("uncertain-posterior", ("1", "1", "0", "0.99999999999999995", "1"), False),
    ],
)
def test_binary64_is_null_only_outside_the_domain(suite, inputs, inside):
    case = compute_case(suite, dict(zip(SPECS[suite].inputs, inputs, strict=True)))
    assert (case.binary64 is not None) == inside


def test_a_double_past_our_limit_is_an_error_and_never_a_null():
    with pytest.raises(InputError, match="past the limit"):
        compute_case("poisson-upper", {"n": 0, "background": "1e30", "cl": "0.9"})


@pytest.mark.parametrize("name", SPECS)
def test_a_suites_header_and_first_case_are_reproduced(name):
    suite = golden.load(name)
    first = replace(suite.cases[0], evidence="cross-checked", edition=1)
    assert compute_case(name, first.inputs, {"everyday", "paper"} & set(first.tags)) == first
    assert assemble(SPECS[name], suite.cases) == suite


@pytest.mark.slow
@pytest.mark.parametrize("name", SPECS)
def test_random_inputs_follow_the_seed_and_stay_in_the_domain(name):
    first, again, other = (list(islice(random_inputs(name, seed), 40)) for seed in (1, 1, -1))
    assert first == again != other
    assert len(set(map(str, first))) == 40
    case = compute_case(name, first[0], ["random"])
    assert case.inputs == first[0]
    assert case.binary64 is not None
    assert {"random"} <= set(case.tags) <= set(TAGS)
