"""Arguments for false statements. The rules alone must stop each, and so must the net alone."""

from dataclasses import replace

import pytest
from sympy import (
    Function,
    Integral,
    Limit,
    Min,
    Product,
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
from refbelts.proofs import _deduction as deduction
from refbelts.proofs._catalogue import CLAIMS
from refbelts.proofs._claim import Proof, Runner, claim
from refbelts.proofs._claims.gaussian import X0, interval
from refbelts.proofs._claims.gaussian_coverage import acceptance_limits
from refbelts.proofs._relation import eq, ge, gt
from refbelts.proofs._symbols import (
    Phi,
    PhiInverse,
    StepRejectedError,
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
    x_u,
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
def the_upper_edge_without_its_definition(p):
    shape = p.use(interval)
    p.assume("θ > 0", gt(theta, 0))
    acceptance_limits(p, shape)
    beyond = next(each for each in p._established.values() if each == gt(x_u, X0))
    p.apply("at −5", beyond, {x_u: -5, theta: 1})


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
    p.show("goal", eq(Sum(j, (k, 0, 2)), Sum(k, (k, 0, 2))), using=[same])


@false
def an_equation_for_only_some_terms(p):
    with p.suppose("k ≤ 1", ge(1, k)):
        early = p.minimum(k, S.One)
    p.show("goal", eq(Sum(Min(k, 1), (k, 0, 3)), Sum(k, (k, 0, 3))), using=[early])


@false
def a_bound_on_a_symbol_taken_for_the_index(p):
    p.assume("k ≥ 5", ge(k, 5))
    p.show("goal", ge(Sum(k - 5, (k, 0, 2)), 0))


@false
def one_value_for_every_term(p):
    p.show("goal", ge(Sum(Phi(k), (k, 0, 1)), Sum(Phi(k), (k, 2, 3))))


@false
def an_index_below_its_declared_sign(p):
    p.show("goal", ge(Sum(k, (k, -3, 0)), 0))


@false
def a_products_index_below_its_declared_sign(p):
    p.show("goal", ge(Product(k, (k, -1, -1)), 0))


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
def a_rise_that_jumps(p):
    p.increasing("from 0 to 3", atan(tan(x)), (x, 0, 3), p.show("slope", gt(1, 0)))


@false
def a_rise_across_a_pole(p):
    with p.suppose("away from it", gt(x**2, 0)):
        rising = p.show("slope", gt(1 / x**2, 0))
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
def the_lesser_for_the_greater(p):
    p.maximum(S.Zero, c)


@pytest.mark.parametrize("steps", FALSE)
def test_the_rules_alone_stop_it(runner, outcomes, monkeypatch, steps):
    monkeypatch.setattr(cross_check, "require", lambda *arguments: None)
    found = outcome(runner, steps)
    assert found.status == "failed"
    assert found.steps[-1].kind != "error", found.steps[-1]


@pytest.fixture
def _no_rules(outcomes, monkeypatch):
    for name in ("_require", "_require_applicable", "_require_defined", "_require_free"):
        monkeypatch.setattr(Proof, name, lambda *arguments: None)
    monkeypatch.setattr(deduction, "require_smooth", lambda *arguments: None)


@pytest.mark.usefixtures("_no_rules")
@pytest.mark.parametrize(
    "steps",
    [
        the_upper_edge_without_its_definition,
        a_result_with_its_sides_changed,
        an_index_captured_by_an_equation,
        an_equation_for_only_some_terms,
        one_value_for_every_term,
        an_index_below_its_declared_sign,
        a_sum_that_runs_backwards,
        an_antiderivative_that_jumps,
        a_rise_across_a_pole,
        an_order_between_undefined_sides,
        one_result_twice_for_two_cases,
        an_induction_whose_step_has_a_condition,
        an_indicator_the_wrong_way,
    ],
)
def test_the_net_alone_stops_it(runner, steps):
    last = outcome(runner, steps).steps[-1]
    assert not last.holds
    assert ": it reads" in last.detail or ": it has no value" in last.detail


@pytest.mark.parametrize(
    "claimed",
    [
        gt(1, 2),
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
def test_the_net_finds_a_point_where_it_is_false(claimed):
    with pytest.raises(StepRejectedError, match="it reads"):
        cross_check.require(claimed, (), 0)


def test_the_net_checks_the_result_of_a_fact(runner):
    found = outcome(runner, lambda p: p.fact_gives("a fact", "misquoted", ge(Phi(x), S.Half)))
    assert (found.steps[-1].kind, found.steps[-1].holds) == ("fact", False)


def test_the_net_solves_an_equation_among_the_hypotheses():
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
def test_hypotheses_that_no_point_meets_fail_outside_a_contradiction(runner, steps):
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
    p.show("slope", eq(derivative(Function("f", real=True)(x), x), 0))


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


def test_a_name_cannot_hide_a_symbol():
    with pytest.raises(ValueError, match="hide"):
        named("f({0})", (x,), x + z)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_every_claim_passes_the_net_and_its_ties_at_other_points(seed):
    runner = Runner(seed)
    assert [id for id, each in CLAIMS.items() if runner.run(each)[0].status == "failed"] == []
