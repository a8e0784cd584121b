"""Arguments for false statements, which the checker must reject."""

import re
from dataclasses import replace

import pytest
from sympy import (
    Function,
    Integral,
    Limit,
    Max,
    Min,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    atan,
    exp,
    log,
    oo,
    pi,
    sqrt,
    tan,
)

from refbelts.proofs import _cross_check as cross_check
from refbelts.proofs._algebra import KnownSign, Signs
from refbelts.proofs._catalogue import CLAIMS
from refbelts.proofs._claim import Runner, claim
from refbelts.proofs._relation import eq, ge, gt
from refbelts.proofs._symbols import (
    Indicator,
    Phi,
    PhiInverse,
    StepRejectedError,
    a,
    b,
    b_events,
    c,
    derivative,
    i,
    j,
    k,
    lam,
    m,
    n,
    named,
    r,
    theta,
    x,
    z,
)


def outcome(runner, steps):
    return runner.run(claim("trial", "nowhere", "a trial")(steps))[0]


FALSE = []


def false(steps):
    FALSE.append(steps)
    return steps


@false
def a_definition_dropped_by_a_contradiction(p):
    with p.by_contradiction("suppose", ge(0, x)):
        p.define("which makes x positive", eq(x, c))
        p.show("but", gt(x, 0), using=[eq(x, c)])


@false
def a_result_applied_without_its_definition(p):
    p.define("x", eq(x, c + 1))
    p.apply("at −5", p.show("true", gt(x, 0), using=[eq(x, c + 1)]), {x: -5})


@false
def a_key_that_is_no_symbol(p):
    p.apply("at Φ = 2", p.show("true", gt(1, Phi(x))), {Phi(x): 2})


@false
def a_value_that_is_undefined(p):
    p.apply("at Φ⁻¹(2)", p.show("true", ge(x**2, 0)), {x: PhiInverse(2)})


@false
def a_value_outside_a_rare_declaration(p):
    negative = Symbol("y", negative=True)
    p.apply("at 1", p.show("true", gt(0, negative)), {negative: 1})


@false
def a_result_with_its_sides_changed(p):
    p.apply("forged", replace(p.show("true", gt(1, 0)), right=S(2)), {})


@false
def a_value_captured_by_an_index(p):
    p.apply("at k", p.show("true", eq(Sum(j, (k, 0, n)), j * (n + 1))), {j: k})


@false
def an_index_captured_by_an_equation(p):
    zero = p.assume("k = 0", eq(k, 0))
    p.show("goal", eq(Sum(r(k), (k, 0, 2)), 3 * r(0)), using=[zero])


@false
def an_equation_that_brings_in_the_index(p):
    same = p.assume("j = k", eq(j, k))
    p.show("goal", eq(Sum(c * j, (k, 0, 2)), Sum(c * k, (k, 0, 2))), using=[same])


@false
def an_equation_for_only_some_terms(p):
    with p.suppose("k ≤ 1", ge(1, k)):
        early = p.minimum(k, S.One)
    p.show("goal", eq(Sum(c * Min(k, 1), (k, 0, 3)), Sum(c * k, (k, 0, 3))), using=[early])


@false
def a_bound_on_a_symbol_taken_for_the_index(p):
    p.assume("k ≥ 5", ge(k, 5))
    p.show("goal", ge(Sum(c * (k - 5), (k, 0, 2)), 0))


@false
def one_value_for_every_term(p):
    p.show("goal", ge(Sum(Phi(k), (k, 0, 1)), Sum(Phi(k), (k, 2, 3))))


@false
def an_index_below_its_declared_sign(p):
    p.show("goal", ge(Sum(c * k, (k, -3, 0)), 0))


@false
def a_products_index_below_its_declared_sign(p):
    p.show("goal", ge(Product(c * k, (k, -1, -1)), 0))


@false
def a_sum_that_runs_backwards(p):
    p.show("goal", eq(Sum(1, (k, 5, n)), n - 4))


@false
def a_split_outside_the_sum(p):
    p.split("beyond its end", Sum(c, (k, 0, 2)), S(4))


@false
def an_antiderivative_that_jumps(p):
    p.integral("of 1", S.One, (x, 0, pi), atan(tan(x)), 0)


@false
def an_increase_that_jumps(p):
    p.increasing("from 0 to 3", atan(tan(x)), (x, 0, 3), p.show("derivative", gt(1, 0)))


@false
def an_increase_across_a_pole(p):
    with p.suppose("away from it", gt(x**2, 0)):
        rising = p.show("derivative", gt(1 / x**2, 0))
    p.increasing("from −1 to 1", -1 / x, (x, -1, 1), rising)


@false
def infinity_to_the_power_zero(p):
    antiderivative = (1 + exp(lam)) ** (1 / (1 + lam))
    p.integral("which is e − 2", antiderivative.diff(lam), (lam, 0, oo), antiderivative, -1)


@false
def zero_times_infinity(p):
    antiderivative = (1 + lam) ** c / (2 + lam)
    p.integral(
        "which is 0 only for c < 1", antiderivative.diff(lam), (lam, 0, oo), antiderivative, -S.Half
    )


@false
def zero_times_the_edge_of_a_domain(p):
    antiderivative = PhiInverse(Phi(x)) / sqrt(1 + x**2)
    p.integral("which is 2", antiderivative.diff(x), (x, -oo, oo), antiderivative, 0)


@false
def zero_over_what_may_be_zero(p):
    antiderivative = lam / (theta + lam)
    p.integral(
        "which is 0 at θ = 0",
        antiderivative.diff(lam),
        (lam, 0, 1),
        antiderivative,
        1 / (theta + 1),
    )


@false
def a_gamma_integral_that_diverges(p):
    p.gamma_integral("of e^λ", exp(lam), lam, S.One, -S.One, -S.One)


@false
def a_limit_from_one_side(p):
    p.limit("at 0", exp(-1 / x), x, 0, 0)


@false
def a_limit_that_fails_at_a_parameters_edge(p):
    p.limit("which is 0 at θ = 0", theta * lam / (1 + theta * lam), lam, oo, 1)


@false
def definitions_that_contradict(p):
    one, other = p.define("x", gt(x, 1)), p.define("x again", gt(0, x))
    p.show("goal", gt(0, 1), one.difference, other.difference)


@false
def an_order_between_undefined_sides(p):
    p.cancel_increasing("goal", exp, eq(log(x), log(x)))


@false
def a_contradiction_of_something_undefined(p):
    with p.by_contradiction("suppose", gt(0, sqrt(x) + 1 / x**2)):
        p.show("but", ge(sqrt(x) + 1 / x**2, 0))


@false
def one_result_twice_for_two_cases(p):
    with p.suppose("positive", gt(x, 0)) as positive:
        pass
    p.join_cases(positive, positive)


@false
def an_induction_without_a_start(p):
    with p.suppose("so far", ge(n, 1)):
        step = p.show("next", ge(n + 1, 1))
    p.induct("so always", ge(n, 1), n, step)


@false
def an_induction_whose_step_has_a_condition(p):
    p.show("start", ge(2, 0))
    with p.suppose("so far", ge(2, n), ge(1, n)):
        step = p.show("next", ge(2, n + 1))
    p.induct("so always", ge(2, n), n, step)


@false
def an_induction_past_its_bound(p):
    p.show("start", ge(m, 0))
    with p.suppose("so far", ge(m, i), ge(m, i + 1)):
        step = p.show("next", ge(m, i + 1))
    p.induct("so up to m", ge(m, i), i, step, up_to=m)
    p.show("so always", ge(m, i))


@false
def an_indicator_the_wrong_way(p):
    p.indicator(ge(c, 0), 0)


@false
def the_minimum_for_the_maximum(p):
    p.maximum(S.Zero, c)


@pytest.mark.parametrize("steps", FALSE)
def test_the_symbolic_rules_reject_a_false_argument(runner, steps):
    found = outcome(runner, steps)
    last = found.steps[-1]
    assert found.status == "failed"
    assert last.kind != "error", last
    # The numerical cross-check runs after the rules, and must not be what caught it.
    assert not re.search("it reads|it has no value|no point was found", last.detail), last


def test_splitting_a_product_does_not_prove_that_every_x_is_at_most_100(runner):
    def steps(p):
        empty = Product(c, (k, 1, 0))
        with p.by_contradiction("suppose", gt(x, 100)):
            zero = p.split("as two empty sums", empty, S.Zero)
            p.show("positive", gt(empty, 0))
            p.show("and yet", ge(0, empty), using=[zero])

    assert outcome(runner, steps).steps[-1].detail.endswith("is not a sum")


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (lambda p: p.split("split", Integral(c, (x, 0, 2)), S.One), "is not a sum"),
        (lambda p: p.split("split", Sum(c, (k, 0, 2), (j, 0, 2)), S.One), "only one index"),
        (lambda p: p.unfold(Phi(x)), "has no definition"),
    ],
    ids=["integral", "double sum", "function without a formula"],
)
def test_a_rule_rejects_a_formula_of_another_form(runner, rule, reason):
    assert reason in outcome(runner, rule).steps[-1].detail


def an_inner_index_in_the_outer_limits(p):
    """At j = 7 the conclusion reads 30 = 32."""
    with p.suppose("j ≥ k", ge(j, k)):
        one = p.indicator(ge(j, k), 1)
    total = Sum(2 * Sum(Indicator(j, k), (j, 6, 7)), (k, 0, j))
    p.show("goal", eq(total, 4 * (j + 1)), using=[one])


def an_index_rewritten_into_its_own_limits(p):
    same = p.assume("j = k + 1", eq(j, k + 1))
    p.show("goal", ge(Sum(-c, (k, j, j + 2)), 0), using=[same])


def an_index_substituted_into_its_own_limits(p):
    p.apply("at k", p.show("true", eq(Sum(c, (k, 0, n)), c * (n + 1))), {n: k})


@pytest.mark.parametrize(
    "steps",
    [
        an_inner_index_in_the_outer_limits,
        an_index_rewritten_into_its_own_limits,
        an_index_substituted_into_its_own_limits,
    ],
)
def test_an_index_cannot_be_confused_with_a_symbol_in_the_limits(runner, steps):
    last = outcome(runner, steps).steps[-1]
    assert not last.holds
    assert "also occurs in a sum's limits" in last.detail


TINY = Rational(1, 10**400)
#: About −5·10^−131. SymPy 1.14 finds it positive.
NEGATIVE = log(1 - exp(-300)) + TINY


def the_sign_of_a_constant(p):
    p.show("goal", gt(NEGATIVE, 0))


def a_constant_for_a_positive_symbol(p):
    p.apply("there", p.show("true", gt(c, 0)), {c: NEGATIVE})


def a_maximum_that_substitution_makes_constant(p):
    with p.suppose("defined", gt(1, exp(-c))):
        result = p.show("true", ge(Max(log(1 - exp(-c)) + x, 0), 0))
    p.apply("there", result, {c: 300, x: TINY})


def a_minimum_that_rewriting_makes_constant(p):
    rules = [p.assume("c", eq(c, 300)), p.assume("x", eq(x, TINY))]
    p.assume("defined", gt(1, exp(-c)))
    p.show("goal", eq(Min(log(1 - exp(-c)) + x, 0), 0), using=rules)


def a_minimum_that_multiplying_out_makes_constant(p):
    inside = 1 + exp(-x) - exp(-x) * (exp(x - 300) + 1)
    p.assume("defined", gt(inside, 0))
    p.show("goal", eq(Min(log(inside) + TINY, 0, evaluate=False), 0))


def a_limit_that_depends_on_the_sign_of_a_constant(p):
    p.limit("which is ∞", exp(-NEGATIVE * lam), lam, oo, 0)


@pytest.mark.parametrize(
    "steps",
    [
        the_sign_of_a_constant,
        a_constant_for_a_positive_symbol,
        a_maximum_that_substitution_makes_constant,
        a_minimum_that_rewriting_makes_constant,
        a_minimum_that_multiplying_out_makes_constant,
        a_limit_that_depends_on_the_sign_of_a_constant,
    ],
)
def test_no_sign_is_taken_from_floating_point(runner, steps):
    last = outcome(runner, steps).steps[-1]
    assert not last.holds
    assert "floating point" in last.detail


def test_the_sign_rules_do_not_evaluate_even_an_allowed_constant():
    assert Signs([]).of(c * (pi - 3)) == KnownSign.NOTHING
    assert Signs([]).of(c * (pi + 3)) == KnownSign.POSITIVE


def test_a_definition_that_restricts_a_symbol_is_reported_as_an_assumption(runner):
    def steps(p):
        definition = p.define("a", eq(x, 100 - a))
        p.show("goal", ge(100, x), using=[definition])

    assert outcome(runner, steps).assumptions == ("x = 100 - a", "a ≥ 0")


def test_a_definition_inside_a_case_is_reported_with_its_condition(runner):
    def steps(p):
        with p.case("positive", gt(x, 0)):
            bounds = p.define("z", gt(z, x), gt(1, z))
            p.show("goal", gt(1, x), bounds.difference, 1 - z)
        with p.otherwise("not positive"):
            p.show("goal", gt(1, x))

    found = outcome(runner, steps)
    assert (found.status, found.assumptions) == ("proved", ("z > x and 1 > z where x > 0",))


@pytest.mark.parametrize(
    "claimed",
    [
        gt(1, 2),
        ge(Sum(Phi(k), (k, 0, 1)), Sum(Phi(k), (k, 2, 3))),
        ge(Sum(k, (k, -3, 0)), 0),
        eq(Sum(1, (k, 5, n)), n - 4),
        eq(Sum(r(k), (k, 0, 2)), 3 * r(0)),
        eq(Indicator(c, 0), 0),
        gt(theta, 0),
        gt(x**2 + 1, 1),
        eq(Sum(k, (k, 0, 2)), 3 * k),
        eq(x * (1 + S.One / 10**20), x),
        eq(derivative(Phi(x), x), Phi(x)),
        eq(Integral(1, (x, 0, pi)), 0),
        eq(Integral(exp(-lam), (lam, 0, oo)), S(101) / 100),
        eq(Limit(exp(-theta * lam), lam, oo), 0),
    ],
    ids=str,
)
def test_the_cross_check_finds_a_point_where_a_relation_is_false(claimed):
    with pytest.raises(StepRejectedError, match="it reads"):
        cross_check.require(claimed, (), 0)


def test_the_cross_check_rejects_a_relation_with_no_real_value():
    with pytest.raises(StepRejectedError, match="it has no value"):
        cross_check.require(eq(log(x), log(x)), (), 0)


def test_the_cross_check_tests_the_result_of_a_fact(runner):
    found = outcome(runner, lambda p: p.fact_gives("a fact", "misquoted", ge(Phi(x), S.Half)))
    assert (found.steps[-1].kind, found.steps[-1].holds) == ("fact", False)


def test_the_cross_check_solves_an_equation_among_the_hypotheses():
    hypotheses = (gt(theta, 0), eq(theta, x + Phi(x)))
    cross_check.require(gt(theta, x), hypotheses, 0)
    with pytest.raises(StepRejectedError, match="it reads"):
        cross_check.require(gt(x, 0), hypotheses, 0)


def assumptions_that_contradict(p):
    p.assume("x", gt(x, 1))
    p.assume("x again", gt(0, x))


def definitions_that_contradict_through_a_new_symbol(p):
    p.define("x", gt(x, 1))
    p.define("z", gt(z, x), gt(0, z))


def a_case_that_cannot_happen(p):
    with p.case("negative", gt(0, theta)):
        p.show("anything", gt(0, 1), -theta, theta + 1)


@pytest.mark.parametrize(
    "steps",
    [
        assumptions_that_contradict,
        definitions_that_contradict_through_a_new_symbol,
        a_case_that_cannot_happen,
    ],
)
def test_hypotheses_that_no_point_satisfies_fail_outside_a_contradiction(runner, steps):
    assert "no point was found" in outcome(runner, steps).steps[-1].detail


def an_assumption_inside_a_case(p):
    with p.suppose("here", gt(z, 0)):
        p.assume("hidden", gt(x, 0))


def two_symbols_under_one_name(p):
    p.show("reads as b > 0", gt(b_events, 0))
    p.show("for b ≥ 0", ge(b, 0))


def a_counterexample_outside_its_symbols_range(p):
    p.refute("at −1", ge(theta, 0), {theta: -1})


def a_counterexample_outside_the_assumptions(p):
    p.assume("x > 1", gt(x, 1))
    p.refute("at 0", gt(x, 0), {x: -1})


def a_function_that_may_jump(p):
    p.show("derivative", eq(derivative(Function("f", real=True)(x), x), 0))


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        (an_assumption_inside_a_case, "no hypothesis of the whole claim"),
        (two_symbols_under_one_name, "both written b"),
        (a_counterexample_outside_its_symbols_range, "outside the claim's range"),
        (a_counterexample_outside_the_assumptions, "outside the claim's range"),
        (a_function_that_may_jump, "not shown to be"),
    ],
)
def test_a_step_that_would_mislead_a_reader_fails(runner, steps, reason):
    last = outcome(runner, steps).steps[-1]
    assert not last.holds
    assert reason in last.detail


def test_a_named_formula_cannot_hide_a_symbol():
    with pytest.raises(ValueError, match="hide"):
        named("f({0})", (x,), x + z)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_every_claim_passes_the_cross_check_and_its_spot_checks_at_other_points(seed):
    runner = Runner(seed)
    assert [id for id, each in CLAIMS.items() if runner.run(each)[0].status == "failed"] == []
