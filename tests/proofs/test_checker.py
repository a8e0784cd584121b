"""The checker accepts nothing false, nothing undecided and nothing half argued."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Float, Rational, S, Sum, cos, exp, factorial, log, oo, sin, sqrt

from refbelts.proofs._algebra import KnownSign, Signs, is_zero, normal_form
from refbelts.proofs._claim import Runner, claim
from refbelts.proofs._lines import outline
from refbelts.proofs._numeric import evaluate
from refbelts.proofs._relation import eq, ge, gt
from refbelts.proofs._symbols import P, Phi, PhiInverse, b, c, eps, k, m, n, r, theta, x, z


def argument(steps):
    return claim("trial", "nowhere", "a trial")(steps)


def outcome(steps):
    return Runner().run(argument(steps))[0]


def true_step(p):
    return p.show("true", eq((x + 1) ** 2, x**2 + 2 * x + 1))


@pytest.mark.parametrize(
    "goal",
    [
        eq(sqrt(x**2), x),
        eq(sin(x) ** 2 + cos(x) ** 2, 1),  # True, but beyond the checker.
        eq(x + Float("1e-400"), x + Float("1e-400")),
        eq((x**2 - 1) / (x - 1), x + 1),
        eq(log(b), log(b)),
        eq(Phi(PhiInverse(2 * eps)), 2 * eps),
        eq(factorial(n - m), factorial(n - m)),
        eq(Sum(r(k), (k, 1, n)), n * r(k)),
        eq(Sum(r(k), (k, 1, n)), Sum(r(k), (k, 0, n))),
        gt(theta, 0),
        gt(x**2, 0),
        gt(P(n - m, b), 0),
        gt(Sum(c + r(k), (k, 1, n)), 0),
        ge(Phi(x), eps),
        ge(1, 2 * eps),
    ],
    ids=str,
)
def test_a_false_undefined_or_undecided_goal_fails(goal):
    found = outcome(lambda p: p.show("goal", goal))
    assert (found.status, found.scope, found.steps[-1].kind) == ("failed", "nothing", "symbolic")


def only_facts(p):
    p.fact("a standard fact", "so it is")


def only_a_counterexample(p):
    p.refute("wrong", gt(x, 1), {x: 0})


def terms_of_unknown_sign(p):
    p.show("goal", ge(x + 1, 0), x, S.One)


def terms_that_miss_the_difference(p):
    p.show("goal", ge(x, 0), x**2)


def an_equation_from_nowhere(p):
    p.show("goal", eq(x, 1), using=[eq(x, 1)])


def a_missing_case(p):
    with p.case("one side", ge(x, 0)):
        true_step(p)


def a_case_finished_under_another_supposition(p):
    with p.suppose("here", ge(z, 0)), p.case("one side", ge(x, 0)):
        true_step(p)
    with p.suppose("there", ge(0, z)), p.otherwise("the other"):
        true_step(p)


def a_hypothesis_that_leaks(p):
    with p.suppose("for now", gt(x, 0)):
        true_step(p)
    p.show("goal", gt(x, 0))


def a_result_outside_its_hypothesis(p):
    with p.suppose("for now", gt(x, 0)):
        result = p.show("inside", gt(x + c, 0))
    p.apply("outside", result, {x: z})


def a_result_outside_its_symbols_range(p):
    p.apply("at −1", p.show("for θ ≥ 0", ge(theta, 0)), {theta: -1})


def a_result_that_was_never_shown(p):
    p.apply("from nowhere", gt(x, 0), {})


def a_contradiction_that_is_none(p):
    with p.by_contradiction("suppose", gt(x, 0)):
        true_step(p)


def an_increase_backwards(p):
    p.increasing("from 1 to 0", 2 * x, (x, S.One, S.Zero), p.show("derivative", gt(2, 0)))


def an_increase_from_another_derivative(p):
    p.increasing("falls", -x, (x, S.Zero, S.One), p.show("derivative", gt(1, 0)))


def an_increase_beyond_where_the_derivative_is_known(p):
    with p.suppose("positive x", gt(x, 0)):
        derivative = p.show("derivative", gt(2 * x, 0))
    p.increasing("from −2 to 1", x**2, (x, -2, 1), derivative)


def an_integral_across_a_pole(p):
    p.integral("of 1/x²", 1 / x**2, (x, -1, 1), -1 / x, -2)


def an_integral_outside_its_symbols_range(p):
    p.integral("of |θ|", sqrt(theta**2), (theta, -1, 1), theta**2 / 2, 0)


def a_wrong_limit(p):
    p.limit("limit", Phi(x), x, oo, 0)


def the_maximum_for_the_minimum(p):
    p.minimum(Phi(x), eps)


def an_inequality_from_equal_digits(p):
    p.check_at("close", ge(x, x + Rational(1, 10**80)), {x: 1}, "one point")


def a_spot_check_that_is_off_in_digit_29(p):
    true_step(p)
    p.spot_check("library", x, lambda random: {x: 1}, lambda v: 1 + Fraction(1, 10**29))


def a_spot_check_to_nan(p):
    true_step(p)
    p.spot_check("library", x, lambda random: {x: 1}, lambda v: float("nan"))


def a_failed_lemma(p):
    p.use(argument(terms_of_unknown_sign))
    true_step(p)


FAULTS = [
    only_facts,
    only_a_counterexample,
    terms_of_unknown_sign,
    terms_that_miss_the_difference,
    an_equation_from_nowhere,
    a_missing_case,
    a_case_finished_under_another_supposition,
    a_hypothesis_that_leaks,
    a_result_outside_its_hypothesis,
    a_result_outside_its_symbols_range,
    a_result_that_was_never_shown,
    a_contradiction_that_is_none,
    an_increase_backwards,
    an_increase_from_another_derivative,
    an_increase_beyond_where_the_derivative_is_known,
    an_integral_across_a_pole,
    an_integral_outside_its_symbols_range,
    a_wrong_limit,
    the_maximum_for_the_minimum,
    an_inequality_from_equal_digits,
    a_spot_check_that_is_off_in_digit_29,
    a_spot_check_to_nan,
    a_failed_lemma,
]


@pytest.mark.parametrize("steps", FAULTS)
def test_a_faulty_argument_fails_without_crashing(steps):
    found = outcome(steps)
    assert found.status == "failed"
    assert "could not run" not in found.steps[-1].text


def test_a_crash_fails_the_claim_and_is_reported():
    found = outcome(lambda p: (true_step(p), 1 / 0))
    assert found.status == "failed"
    assert "ZeroDivisionError" in found.steps[-1].detail


def test_the_outline_keeps_trusted_steps_and_drops_routine_ones():
    def steps(p):
        with p.routine():
            p.show("hidden", ge(x**2, 0))
            with p.case("with a fact", ge(x, 0)):
                p.fact("a standard fact", "trusted")
            with p.otherwise("with routine steps only"):
                true_step(p)
        p.apply("applied", p.show("main", ge(theta, 0)), {theta: 1})

    _, proof = Runner().run(argument(steps))
    assert [line.step.text for line in outline(proof.lines)] == ["with a fact", "trusted", "main"]


def test_one_numerical_step_makes_a_claim_and_its_users_checked():
    def lemma(p):
        true_step(p)
        p.check_digits("a third", Fraction(1, 3), "0.333")

    user = outcome(lambda p: (p.use(argument(lemma)), true_step(p)))
    assert outcome(true_step).status == "proved"
    assert (outcome(lemma).status, user.status, user.scope) == ("checked", "checked", "3 digits")


def test_a_claim_inherits_the_facts_of_its_lemmas():
    lemma = argument(lambda p: (only_facts(p), true_step(p)))
    assert outcome(lambda p: (p.use(lemma), true_step(p))).facts == ("a standard fact",)


LEAVES = [x, theta, c, eps, 1 - eps, Phi(x), Phi(-x), exp(x), S.One, -S.One, S.Half, x - theta]
FORMULAS = st.recursive(
    st.sampled_from(LEAVES),
    lambda inner: st.one_of(
        st.tuples(inner, inner).map(sum),
        st.tuples(inner, inner).map(lambda two: two[0] * two[1]),
        st.tuples(inner, inner).map(lambda two: two[0] - two[1]),
        inner.map(lambda part: part / (c + eps)),
        inner.map(lambda part: part**2),
    ),
    max_leaves=4,
)
POINTS = [
    {x: at, theta: mean, c: Fraction(1, 3), eps: tail}
    for at, mean in ((0, 0), (2, 0), (3, 3), (Fraction(1, 9), Fraction(1, 10)))
    for tail in (Fraction(1, 100), Fraction(99, 100))
]


@settings(max_examples=50)
@given(FORMULAS)
def test_what_the_algebra_decides_is_true_at_sample_points(formula):
    sign, zero = Signs([ge(x, theta)]).of(formula), is_zero(formula)
    for point in POINTS:
        value = evaluate(formula, point)
        assert abs(evaluate(normal_form(formula), point) - value) < 1e-50
        assert not zero or abs(value) < 1e-50
        assert value > {KnownSign.POSITIVE: 1e-50, KnownSign.NON_NEGATIVE: -1e-50}.get(sign, -1e99)
