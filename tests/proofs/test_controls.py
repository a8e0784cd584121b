"""A slightly wrong version of every formula of every claim must fail."""

import pytest
from sympy import Min, Product, Rational, Sum, binomial, exp, factorial, log, pi, sqrt

from refbelts.proofs._catalogue import CLAIMS
from refbelts.proofs._claims.gaussian import ONE_SIDED, TWO_SIDED
from refbelts.proofs._relation import Relation, gt
from refbelts.proofs._symbols import (
    HALF,
    C,
    P,
    Phi,
    PhiInverse,
    b,
    b_events,
    eps,
    k,
    lam,
    lower,
    m,
    n,
    n_events,
    phi,
    pmf,
    theta,
    theta_0,
    x,
    x_l,
    z,
)

#: Far too small for any numerical comparison to see.
TINY = Rational(1, 10**80)


def nudged(formula):
    return formula * (1 + TINY)


def raised(inequality):
    return Relation(inequality.left, inequality.sign, inequality.right + TINY)


def summed_from_two(formula):
    return formula.replace(Sum, lambda term, limits: Sum(term, (k, 2, n_events)))


#: Slips that a person might make. Any formula that is not here is nudged.
SLIPS = {
    ("normal-cdf", "density"): exp(-(x**2)) / sqrt(2 * pi),
    ("normal-log-concave", "excess"): x * Phi(x) + phi(x) - TINY,
    ("poisson-cdf", "rate"): -pmf(n + 1, lam),
    ("level-set-shortest", "conclusion"): raised,
    ("gaussian-marginal", "value"): Phi(-x),
    ("gaussian-two-sided", "width"): PhiInverse(1 - eps / 2),
    ("gaussian-one-sided", "width"): PhiInverse(1 - eps * Phi(x) / 2),
    ("gaussian-x0", "x0"): PhiInverse(1 - eps),
    ("gaussian-interval", "x0"): PhiInverse(1 - eps),
    ("gaussian-conditional-cdf", "cdf"): Phi(z) / Phi(x),
    ("gaussian-ends-rise", "lower_end"): x / 4 - TWO_SIDED,
    ("gaussian-coverage-bound", "bound"): 1 - eps,
    ("gaussian-conservative-limit", "classical"): PhiInverse(1 - eps),
    ("gaussian-conservative-coverage", "missed"): eps * Min(HALF, Phi(-x_l)),
    ("poisson-marginal", "value"): P(n + 1, b),
    ("poisson-level-set", "mode"): n + 1 - b,
    ("poisson-zero-count", "end"): -log(eps) - b,
    ("poisson-cls", "cls"): P(n, theta_0 + b),
    ("poisson-incomplete-gamma", "value"): 1 - P(n + 1, theta),
    ("poisson-conditional-cdf", "early"): P(m, theta + b) / P(m, b),
    ("poisson-conditional-uniform", "error"): lambda atom: atom * (1 - TINY),
    ("uncertain-efficiency-moments", "threshold"): lambda bound: bound + TINY,
    ("events-expansion", "coefficient"): lambda term: term / binomial(n + m, m),
    ("events-posterior", "denominator"): lambda total: total / factorial(n),
    ("events-written-out", "weight"): C(m) * b_events ** (n - m) / factorial(m),
    ("events-reduction", "terms"): binomial(n + 1, m),
    ("events-log-concave", "rate"): summed_from_two,
    ("events-mode-at-zero", "threshold"): lambda total: Product(*total.args),
    ("events-mode-bound", "bound"): n_events - 1,
    ("events-upper-limit-test", "test"): Relation.negated,
    ("binned-expected-limit", "limit"): lambda limit: limit.replace(Phi, lambda at: Phi(-at)),
    ("quoted-zero-count", "figure"): "2.4",
    ("quoted-karmen", "figure"): "1.07",
    ("quoted-1999-lower-limit", "excluded"): gt(lower, x),
    ("quoted-bound", "figure"): "0.8181",
    ("quoted-gaussian-coverage", "figure"): "0.85",
    ("quoted-conservative-coverage", "figure"): "0.9000",
    ("quoted-conservative-limit", "figure"): "2.52",
    ("quoted-conservative-gain", "figure"): "0.865",
    ("erratum-conservative-sign", "corrected"): ONE_SIDED,
    ("erratum-conservative-strict", "corrected"): raised,
    ("erratum-1999-limit", "corrected"): "2.435915090619196",
    ("erratum-normal-tail", "corrected"): "1.2815",
    ("erratum-poisson-coverage", "corrected"): ("0.851", "0.971"),
}

FORMULAS = [(id, name) for id, argument in CLAIMS.items() for name in argument.formulas]


def wrong(id, name):
    formulas = CLAIMS[id].formulas
    if name == "printed":
        # Had the paper printed the corrected form, no erratum could be reported.
        return formulas["corrected"]
    slip = SLIPS.get((id, name), nudged)
    return slip(formulas[name]) if callable(slip) and not hasattr(slip, "is_Atom") else slip


def test_every_claim_has_a_formula_and_every_slip_a_claim():
    assert {id for id, _ in FORMULAS} == set(CLAIMS)
    assert set(SLIPS) <= set(FORMULAS)


@pytest.mark.slow
@pytest.mark.parametrize(("id", "name"), FORMULAS)
def test_a_slightly_wrong_formula_fails_at_a_step_of_the_argument(runner, id, name):
    outcome, _ = runner.run(CLAIMS[id].with_formulas(**{name: wrong(id, name)}))
    last = outcome.steps[-1]
    assert (outcome.status, last.holds) == ("failed", False)
    # A crash or a spot check would not show that the proof itself catches the error.
    kinds = {"counterexample"} if name == "printed" else {"symbolic", "finite", "numeric"}
    assert last.kind in kinds, last
