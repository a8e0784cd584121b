"""The appendix's Poisson argument: coverage given at most n background events.

The probability of an event about K(M) is written out: it is the sum of k(m) over the counts m at
which the event holds. The sum runs to any N past which it no longer changes.
"""

from itertools import count
from random import Random

from sympy import S, Sum, Symbol, symbols

from refbelts import coverage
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
    """An event's chance, if `order` is `holds` for the first `size` counts and for no others."""
    decided = []
    with p.suppose("At an earlier count", ge(size - 1, m)):
        p.apply("K is no higher", rise.order, {j: size - 1 - m})
        decided.append(p.indicator(order, holds))
    with p.suppose("At any other", ge(m, size)):
        p.apply("K is no lower", rise.order, {m: size, j: m - size})
        decided.append(p.indicator(order, 1 - holds))
    rules = [p.split("Split the sum there", _probability(event), size - 1), *decided]
    rules += [p.unfold(cdf(size - 1))]
    return p.show(
        "So the event has the chance", eq(_probability(event), cdf(size - 1)), using=rules
    )


@claim(
    "poisson-conditional-uniform",
    "Appendix",
    "Prob[K(M) ≤ y] is y where y = K(m), and elsewhere falls short by less than one k(m)",
    eqs=(24,),
    error=atom(j),
)
def nearly_uniform(p: Proof, error: Expr) -> Relation:
    rise = p.use(conditional_pmf)
    p.assume("θ > 0", gt(theta, 0))
    short = gt(cdf(j), _Y)
    text = "For y in [0, 1), j is the first count whose K is above y"
    p.define(text, short, ge(_Y, cdf(j - 1)))
    p.define("The sum over counts runs to any N from j on", ge(_N, j))
    probability = _first_counts(p, rise, Indicator(_Y, cdf(m)), ge(_Y, cdf(m)), 1, j)
    p.show("That is at most y", ge(_Y, probability.left), using=[probability])
    rules = [probability, p.apply("K rises by k", rise.step, {m: j})]
    p.show(
        "It is short by less than one atom",
        gt(error, _Y - probability.left),
        short.difference,
        using=rules,
    )
    with p.suppose("Where y is a value of K", eq(_Y, cdf(j - 1))) as exact:
        p.show("it is exact", eq(probability.left, _Y), using=[probability, exact])
    return probability


@claim(
    "poisson-conditional-window",
    "Appendix",
    "If K first reaches y_ℓ at i and first exceeds y_u at j, "
    "then Prob[y_ℓ ≤ K(M) ≤ y_u] = K(j − 1) − K(i − 1)",
    eqs=(24,),
    value=cdf(j - 1) - cdf(i - 1),
)
def window(p: Proof, value: Expr) -> tuple[Relation, Relation]:
    rise, at_most = p.use(conditional_pmf), p.use(nearly_uniform)
    p.assume("θ > 0", gt(theta, 0))
    reached, within = ge(cdf(m), _LOW), ge(_HIGH, cdf(m))
    short = 1 - Indicator(cdf(m), _LOW)
    p.assume("K reaches the lower bound at i", ge(cdf(i), _LOW))
    p.assume("and not before", gt(_LOW, cdf(i - 1)))
    p.assume("The sum over counts runs to any N from i on", ge(_N, i))
    below = _first_counts(p, rise, short, reached, 0, i)
    p.assume("K exceeds the upper bound at j", gt(cdf(j), _HIGH))
    p.assume("and not before", ge(_HIGH, cdf(j - 1)))
    p.assume("The bounds are in order", ge(_HIGH, _LOW))
    p.assume("The sum runs to j too", ge(_N, j))
    top = p.apply("By Eq. 24", at_most, {_Y: _HIGH})
    terms = eq(atom(m) * _between(_LOW, _HIGH), top.left.function - below.left.function)
    with p.case("At a count whose K reaches the lower bound", reached):
        one = p.show("its term is a difference", terms, using=[p.indicator(reached, 1)])
    with p.otherwise("At any other"):
        rules = [p.indicator(reached, 0), p.indicator(within, 1)]
        other = p.show("so it is too", terms, using=rules)
    probability = _probability(_between(_LOW, _HIGH))
    parts = p.show(
        "Add up", eq(probability, top.left - below.left), using=[p.join_cases(one, other)]
    )
    return below, p.show("So the chance is", eq(probability, value), using=[parts, top, below])


_K_LOWER, _K_UPPER = ((1 - gamma_cdf(b + end)) / P(n, b) for end in (upper, lower))


@claim(
    "poisson-conditional-pivot",
    "Appendix",
    "ℓ ≤ θ ≤ u just when [1 − H_n(b + u)]/P_b(n) ≤ K_(θ,n)(n) ≤ [1 − H_n(b + ℓ)]/P_b(n)",
    least=_K_LOWER,
    most=_K_UPPER,
)
def pivot(p: Proof, least: Expr, most: Expr) -> None:
    _, closed = p.use(conditional_cdf)
    p.use(incomplete_gamma)
    tail = [p.apply("K_(θ,n)(n) is the posterior beyond θ", closed, {m: n})]
    falling = p.show("P_λ(n) has a negative slope for λ > 0", gt(0, derivative(P(n, lam), lam)))

    def order(text: str, small: Expr, large: Expr, goal: Relation) -> None:
        drop = p.increasing("P falls", -P(n, lam), (lam, b + small, b + large), falling)
        p.show(text, goal, drop.difference / P(n, b), using=tail)

    with p.case("If θ ≤ u", ge(upper, theta)):
        order("So K meets the lower bound", theta, upper, ge(cdf(n), least))
    with p.otherwise("If not"):
        order("So K does not meet it", upper, theta, gt(least, cdf(n)))
    with p.case("If θ ≥ ℓ", ge(theta, lower)):
        order("So K meets the upper bound", lower, theta, ge(most, cdf(n)))
    with p.otherwise("If not"):
        order("So K does not meet it", theta, lower, gt(cdf(n), most))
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
    "Given at most n background events, the coverage is 1 − ε to within one k_(θ,n)(m)",
    eqs=(25,),
    width=(gamma_cdf(b + upper) - gamma_cdf(b + lower)) / P(n, b),
)
def conditional_coverage(p: Proof, width: Expr) -> None:
    for earlier in (pivot, credible_level):
        p.use(earlier)
    rise, (below, between) = p.use(conditional_pmf), p.use(window)
    p.assume("θ > 0", gt(theta, 0))
    p.show("The distance between the bounds on K", eq(_K_UPPER - _K_LOWER, width))
    p.show("is the posterior probability of [ℓ, u]", eq(width, MASS))
    level = p.define("[ℓ, u] solves Eq. 10", eq(eps, 1 - MASS))
    reached, short = ge(cdf(i), _K_LOWER), gt(_K_LOWER, cdf(i - 1))
    p.define("i is the first count whose K reaches the lower bound", reached, short)
    p.define("The sum over counts runs to any N from i on", ge(_N, i))
    rules = [level, p.apply("K rises by k", rise.step, {m: i})]
    with p.case("If ℓ > 0, the upper bound is below 1", gt(lower, 0)):
        past, within = gt(cdf(j), _K_UPPER), ge(_K_UPPER, cdf(j - 1))
        p.define("j is the first count whose K exceeds it", past, within, ge(_N, j))
        p.show("The bounds are in order", ge(_K_UPPER, _K_LOWER), 1 - eps, using=[level])
        probability = p.apply("The coverage", between, {_LOW: _K_LOWER, _HIGH: _K_UPPER})
        both = [probability, *rules, p.apply("K rises by k", rise.step, {m: j})]
        over, under = (
            ge(1 - eps + atom(i), probability.left),
            gt(probability.left, 1 - eps - atom(j)),
        )
        p.show(
            "It is at most 1 − ε + k(i)", over, reached.difference, within.difference, using=both
        )
        p.show("and above 1 − ε − k(j)", under, past.difference, short.difference, using=both)
    with p.otherwise("If ℓ = 0, the upper bound is 1, and no K exceeds it"):
        missed = p.apply("The chance of a miss", below, {_LOW: _K_LOWER})
        both = [missed, *rules, p.show("Here", eq(lower, 0))]
        p.show("It is below ε", gt(eps, missed.left), short.difference, using=both)
        p.show(
            "and at least ε − k(i)", ge(missed.left, eps - atom(i)), reached.difference, using=both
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
    "Prob[K(n_ℓ) ≤ K(M) ≤ K(n_u)] is K(n_u) − K(n_ℓ), plus the one atom k(n_ℓ)",
    eqs=(26,),
    value=cdf(_LAST) - cdf(_FIRST) + atom(_FIRST),
)
def acceptance(p: Proof, value: Expr) -> None:
    rise, (_, between) = p.use(conditional_pmf), p.use(window)
    p.assume("θ > 0", gt(theta, 0))
    p.assume("The counts are in order", ge(_LAST, _FIRST))
    p.define("The sum over counts runs to any N past them", ge(_N, _LAST + 1))
    p.show("So", ge(_N, _FIRST), _N - _LAST - 1, _LAST - _FIRST, S.One)
    p.apply("K does not fall", rise.order, {m: _FIRST, j: _LAST - _FIRST})
    steps = []
    for total in (_FIRST, _LAST + 1):
        steps.append(p.apply("K rises by k", rise.step, {m: total}))
        p.apply("which is positive", rise.positive, {m: total})
        p.show("So it rises strictly", gt(cdf(total), cdf(total - 1)), using=steps[-1:])
    values = {_LOW: cdf(_FIRST), _HIGH: cdf(_LAST), i: _FIRST, j: _LAST + 1}
    probability = p.apply("The left side of Eq. 26", between, values)
    p.show("That is", eq(probability.left, value), using=[probability, steps[0]])
