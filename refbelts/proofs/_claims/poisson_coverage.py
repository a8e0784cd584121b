"""The appendix's Poisson argument: coverage given at most n background events.

The probability of an event about K(M) is written out: it is the sum of k(m) over the counts m at
which the event holds. The sum runs to any N past which it no longer changes.
"""

from itertools import count
from random import Random

from sympy import S, Sum, Symbol, symbols

from refbelts import coverage
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.poisson import MASS, credible_level, gamma_cdf, incomplete_gamma
from refbelts.proofs._claims.poisson_conditional import (
    CdfSteps,
    atom,
    cdf,
    conditional_cdf,
    conditional_pmf,
)
from refbelts.proofs._numeric import DIGITS, Values, evaluate
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import (
    Expr,
    Indicator,
    P,
    b,
    derivative,
    eps,
    i,
    j,
    lam,
    lower,
    m,
    n,
    theta,
    upper,
)

_Y, _LOW, _HIGH = symbols("y y_ℓ y_u", real=True)
_N = Symbol("N", integer=True, nonnegative=True)


def _probability(event: Expr) -> Expr:
    return Sum(atom(m) * event, (m, 0, _N))


def _between(low: Expr, high: Expr) -> Expr:
    return Indicator(cdf(m), low) * Indicator(high, cdf(m))


def _first_counts(
    p: Proof, rise: CdfSteps, event: Expr, order: Relation, holds: int, size: Expr
) -> Relation:
    """An event's probability, if the indicator of `order` is `holds` only below `size`."""
    decided = []
    with p.suppose("At an earlier count", ge(size - 1, m)):
        p.apply("K is no higher", rise.order, {j: size - 1 - m})
        decided.append(p.indicator(order, holds))
    with p.suppose("At any other count", ge(m, size)):
        p.apply("K is no lower", rise.order, {m: size, j: m - size})
        decided.append(p.indicator(order, 1 - holds))
    rules = [p.split("Split the sum there", _probability(event), size - 1), *decided]
    rules += [p.unfold(cdf(size - 1))]
    return p.show(
        "So the event has the probability", eq(_probability(event), cdf(size - 1)), using=rules
    )


@claim(
    "poisson-conditional-uniform",
    "Appendix",
    "For θ > 0 and 0 ≤ y < 1, Prob[K(M) ≤ y] is y where y = K(m), and elsewhere falls short by "
    "less than one k(m)",
    eqs=(24,),
    error=atom(j),
)
def nearly_uniform(p: Proof, error: Expr) -> Relation:
    rise = p.use(conditional_pmf)
    p.assume("The signal is positive", gt(theta, 0))
    short = gt(cdf(j), _Y)
    p.fact(facts.DISTRIBUTION, "K exceeds any y in [0, 1) at some count")
    text = "j is the first count whose K is above y"
    p.define(text, short, ge(_Y, cdf(j - 1)))
    p.define("The sum over counts runs to any N from j on", ge(_N, j))
    probability = _first_counts(p, rise, Indicator(_Y, cdf(m)), ge(_Y, cdf(m)), 1, j)
    p.show("That is at most y", ge(_Y, probability.left), using=[probability])
    rules = [probability, p.apply("K increases by k", rise.step, {m: j})]
    p.show(
        "It is short of y by less than one k(m)",
        gt(error, _Y - probability.left),
        short.difference,
        using=rules,
    )
    with p.suppose("Where y is a value of K", eq(_Y, cdf(j - 1))) as exact:
        p.show("The probability is exactly y", eq(probability.left, _Y), using=[probability, exact])
    return probability


@claim(
    "poisson-conditional-window",
    "Appendix",
    "For θ > 0, if K first reaches y_ℓ at i and first exceeds y_u ≥ y_ℓ at j, then Prob[y_ℓ ≤ "
    "K(M) ≤ y_u] = K(j − 1) − K(i − 1)",
    eqs=(24,),
    value=cdf(j - 1) - cdf(i - 1),
)
def window(p: Proof, value: Expr) -> tuple[Relation, Relation]:
    rise, at_most = p.use(conditional_pmf), p.use(nearly_uniform)
    p.assume("The signal is positive", gt(theta, 0))
    reached, within = ge(cdf(m), _LOW), ge(_HIGH, cdf(m))
    short = 1 - Indicator(cdf(m), _LOW)
    p.assume("K reaches the lower bound at i", ge(cdf(i), _LOW))
    p.assume("K is below it before i", gt(_LOW, cdf(i - 1)))
    p.assume("The sum over counts runs to any N from i on", ge(_N, i))
    below = _first_counts(p, rise, short, reached, 0, i)
    p.assume("K exceeds the upper bound at j", gt(cdf(j), _HIGH))
    p.assume("K does not exceed it before j", ge(_HIGH, cdf(j - 1)))
    p.assume("The bounds are in order", ge(_HIGH, _LOW))
    p.assume("The sum runs to j too", ge(_N, j))
    top = p.apply("By Eq. 24", at_most, {_Y: _HIGH})
    terms = eq(atom(m) * _between(_LOW, _HIGH), top.left.function - below.left.function)
    with p.case("At a count whose K reaches the lower bound", reached):
        one = p.show("Its term is a difference", terms, using=[p.indicator(reached, 1)])
    with p.otherwise("At any other count"):
        rules = [p.indicator(reached, 0), p.indicator(within, 1)]
        other = p.show("Its term is the same difference", terms, using=rules)
    probability = _probability(_between(_LOW, _HIGH))
    parts = p.show(
        "Add up", eq(probability, top.left - below.left), using=[p.join_cases(one, other)]
    )
    return below, p.show("So the probability is", eq(probability, value), using=[parts, top, below])


_K_LOWER, _K_UPPER = ((1 - gamma_cdf(b + end)) / P(n, b) for end in (upper, lower))


@claim(
    "poisson-conditional-pivot",
    "Appendix",
    "ℓ ≤ θ ≤ u if and only if [1 − H_n(b + u)]/P_b(n) ≤ K_(θ,n)(n) ≤ [1 − H_n(b + ℓ)]/P_b(n)",
    least=_K_LOWER,
    most=_K_UPPER,
)
def pivot(p: Proof, least: Expr, most: Expr) -> None:
    _, closed = p.use(conditional_cdf)
    p.use(incomplete_gamma)
    tail = [p.apply("K_(θ,n)(n) is the posterior beyond θ", closed, {m: n})]
    falling = p.show(
        "P_λ(n) has a negative derivative for λ > 0", gt(0, derivative(P(n, lam), lam))
    )

    def compare(text: str, small: Expr, large: Expr, goal: Relation) -> None:
        drop = p.increasing("P decreases", -P(n, lam), (lam, b + small, b + large), falling)
        p.show(text, goal, drop.difference / P(n, b), using=tail)

    with p.case("If θ ≤ u", ge(upper, theta)):
        compare("K is at least the lower bound", theta, upper, ge(cdf(n), least))
    with p.otherwise("If θ > u"):
        compare("K is below the lower bound", upper, theta, gt(least, cdf(n)))
    with p.case("If θ ≥ ℓ", ge(theta, lower)):
        compare("K is at most the upper bound", lower, theta, ge(most, cdf(n)))
    with p.otherwise("If θ < ℓ"):
        compare("K is above the upper bound", theta, lower, gt(cdf(n), most))
    p.spot_check(
        "conditional_cdf at θ = u",
        least,
        points.any_count,
        lambda v: coverage.conditional_cdf(v[n], v[upper], v[n], v[b], digits=DIGITS),
    )


def _counts_inside(random: Random) -> Values:
    """A two-sided interval, with the counts at which K first passes each of its tails."""
    point = points.large_count(random)
    least, most = evaluate(_K_LOWER, point), evaluate(_K_UPPER, point)
    for symbol, bound in ((i, least), (j, most)):
        point[symbol] = next(at for at in count() if evaluate(cdf(m), {**point, m: at}) > bound)
    return point


@claim(
    "poisson-conditional-coverage",
    "Appendix",
    "For θ > 0, and with n, ℓ and u fixed, Prob[P_(b+u)(n) ≤ P_b(n)·K_(θ,n)(M) ≤ P_(b+ℓ)(n)] is 1"
    " − ε to within one k_(θ,n)(m); this is not the coverage of the interval for the new count M",
    eqs=(25,),
    width=(gamma_cdf(b + upper) - gamma_cdf(b + lower)) / P(n, b),
)
def conditional_coverage(p: Proof, width: Expr) -> None:
    for earlier in (pivot, credible_level):
        p.use(earlier)
    rise, (below, between) = p.use(conditional_pmf), p.use(window)
    p.assume("The signal is positive", gt(theta, 0))
    p.show("The distance between the bounds on K", eq(_K_UPPER - _K_LOWER, width))
    p.show("It is the posterior probability of [ℓ, u]", eq(width, MASS))
    level = p.define("[ℓ, u] solves Eq. 10", eq(eps, 1 - MASS))
    reached, short = ge(cdf(i), _K_LOWER), gt(_K_LOWER, cdf(i - 1))
    p.fact(facts.DISTRIBUTION, "The lower bound is below 1, so K reaches it at some count")
    p.define("i is the first count whose K reaches the lower bound", reached, short)
    p.define("The sum over counts runs to any N from i on", ge(_N, i))
    rules = [level, p.apply("K increases by k", rise.step, {m: i})]
    with p.case("If ℓ > 0", gt(lower, 0)):
        p.fact(facts.DISTRIBUTION, "The upper bound is below 1, so K exceeds it at some count")
        past, within = gt(cdf(j), _K_UPPER), ge(_K_UPPER, cdf(j - 1))
        p.define("j is the first count whose K exceeds it", past, within, ge(_N, j))
        p.show("The bounds are in order", ge(_K_UPPER, _K_LOWER), 1 - eps, using=[level])
        probability = p.apply("The coverage", between, {_LOW: _K_LOWER, _HIGH: _K_UPPER})
        both = [probability, *rules, p.apply("K increases by k", rise.step, {m: j})]
        over, under = (
            ge(1 - eps + atom(i), probability.left),
            gt(probability.left, 1 - eps - atom(j)),
        )
        p.show(
            "The coverage is at most 1 − ε + k(i)",
            over,
            reached.difference,
            within.difference,
            using=both,
        )
        p.show("It is above 1 − ε − k(j)", under, past.difference, short.difference, using=both)
    with p.otherwise("Otherwise ℓ is 0"):
        p.fact(facts.DISTRIBUTION, "The upper bound is 1, so no K exceeds it")
        missed = p.apply("The probability of a miss", below, {_LOW: _K_LOWER})
        both = [missed, *rules, p.show("Here", eq(lower, 0))]
        p.show(
            "The probability of a miss is below ε",
            gt(eps, missed.left),
            short.difference,
            using=both,
        )
        p.show(
            "It is at least ε − k(i)",
            ge(missed.left, eps - atom(i)),
            reached.difference,
            using=both,
        )
    p.spot_check("poisson_interval", width, points.any_count, 1 - eps)
    p.spot_check(
        "poisson_conditional_coverage",
        probability.right,
        _counts_inside,
        lambda v: coverage.poisson_conditional_coverage(
            v[theta], v[n], v[b], **points.level_arguments(v)
        ),
    )


_FIRST, _LAST = symbols("n_ℓ n_u", integer=True, nonnegative=True)


@claim(
    "poisson-conditional-acceptance",
    "Appendix",
    "For θ > 0 and n_ℓ ≤ n_u, Prob[K(n_ℓ) ≤ K(M) ≤ K(n_u)] = K(n_u) − K(n_ℓ) + k(n_ℓ)",
    eqs=(26,),
    value=cdf(_LAST) - cdf(_FIRST) + atom(_FIRST),
)
def acceptance(p: Proof, value: Expr) -> None:
    rise, (_, between) = p.use(conditional_pmf), p.use(window)
    p.assume("The signal is positive", gt(theta, 0))
    p.assume("The counts are in order", ge(_LAST, _FIRST))
    p.define("The sum over counts runs to any N past them", ge(_N, _LAST + 1))
    p.show("So N is past the first", ge(_N, _FIRST), _N - _LAST - 1, _LAST - _FIRST, S.One)
    p.apply("K does not decrease", rise.order, {m: _FIRST, j: _LAST - _FIRST})
    steps = []
    for total in (_FIRST, _LAST + 1):
        steps.append(p.apply("K increases by k", rise.step, {m: total}))
        p.apply("That k is positive", rise.positive, {m: total})
        p.show("So it increases strictly", gt(cdf(total), cdf(total - 1)), using=steps[-1:])
    values = {_LOW: cdf(_FIRST), _HIGH: cdf(_LAST), i: _FIRST, j: _LAST + 1}
    probability = p.apply("The left side of Eq. 26", between, values)
    p.show("The probability is", eq(probability.left, value), using=[probability, steps[0]])
