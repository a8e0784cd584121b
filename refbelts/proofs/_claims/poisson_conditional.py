"""The appendix: the distribution of the count, given at most n background events."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from sympy import Min, Sum, Symbol, binomial, exp, factorial

from refbelts import coverage
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.foundations import poisson_cdf
from refbelts.proofs._numeric import DIGITS, Values
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import Expr, P, a, b, i, j, k, m, n, named, pmf, substitute, theta

#: K_(θ,n)(m), for m ≤ n and for m > n.
_CDF_UP_TO_N = P(m, theta + b) / P(n, b)
_CDF_BEYOND_N = Sum(pmf(k, b) * P(m - k, theta), (k, 0, n)) / P(n, b)

#: K is 0 at m = −1, so its argument has no sign.
_LAST, _COUNT = Symbol("m", integer=True), Symbol("m′", integer=True, nonnegative=True)


def _joint(total: Expr, most: Expr) -> Expr:
    """The probability of `total` events, of which at most `most` are background."""
    return Sum(pmf(k, b) * pmf(total - k, theta), (k, 0, most))


_ATOM = named("k_(θ,n)({0})", (m, theta, n, b), _joint(m, Min(m, n)) / P(n, b), opaque=True)


def atom(total: Expr) -> Expr:
    """k_(θ,n), by the definition of conditional probability. Both forms of K follow from it."""
    return _ATOM(total, theta, n, b)


_K = named("K_(θ,n)({0})", (_LAST, theta, n, b), Sum(atom(_COUNT), (_COUNT, 0, _LAST)), opaque=True)


def cdf(total: Expr) -> Expr:
    """K_(θ,n)."""
    return _K(total, theta, n, b)


def _total(low: int, high: int) -> points.Draw:
    """A count n, and an m that exceeds it by low to high."""

    def draw(random: Random) -> Values:
        point = points.count(4, 12)(random)
        return {**point, m: point[n] + random.randint(low, high)}

    return draw


def _library(function: Callable[..., Expr]) -> Callable[[Values], Expr]:
    return lambda v: function(v[m], v[theta], v[n], v[b], digits=DIGITS)


@claim(
    "poisson-convolution",
    "Appendix",
    "Background and signal counts add up to a Poisson count of mean θ + b",
    value=pmf(m, theta + b),
)
def convolution(p: Proof, value: Expr) -> Relation:
    powers = Sum(binomial(m, k) * b**k * theta ** (m - k), (k, 0, m))
    total = _joint(m, m)
    gathered = p.show("Collect the factors", eq(total, exp(-theta - b) / factorial(m) * powers))
    summed = p.fact_gives(facts.BINOMIAL, "Sum the powers", eq(powers, (theta + b) ** m))
    result = p.show("The probability of the total m", eq(total, value), using=[gathered, summed])
    p.spot_check(
        "conditional_pmf", value / P(n, b), _total(-4, 0), _library(coverage.conditional_pmf)
    )
    return result


@claim(
    "poisson-conditional-cdf",
    "Appendix",
    "K_(θ,n)(m) is P_(θ+b)(m)/P_b(n) for m ≤ n, and Σ p_b(k)P_θ(m − k)/P_b(n) over k ≤ n beyond",
    early=_CDF_UP_TO_N,
    late=_CDF_BEYOND_N,
)
def conditional_cdf(p: Proof, early: Expr, late: Expr) -> tuple[Relation, Relation]:
    gain, added = p.use(poisson_cdf), p.use(convolution)
    p.fact(
        facts.CONDITIONING,
        "k_(θ,n) sums over the ways to reach a total with at most n background events",
    )
    after = p.unfold(cdf(m))
    rules = [after, p.split("Set its last term apart", after.right, m - 1), p.unfold(cdf(m - 1))]
    step = p.show("So K increases by k", eq(cdf(m), cdf(m - 1) + atom(m)), using=rules)

    def one_more(total: Expr) -> list[Relation]:
        return [p.apply("K gains one term", step, {m: total}), p.unfold(atom(total))]

    def gained(count: Expr, mean: Expr) -> Relation:
        return p.apply("P gains one term", gain, {n: count, a: mean})

    closed = eq(cdf(m), early)
    rules = [p.apply("K starts with one term", step, {m: 0}), p.unfold(cdf(-1)), p.unfold(atom(0))]
    p.show("The first form holds at m = 0", closed.at({m: 0}), using=rules)
    with p.suppose("If it holds at some m < n", closed, ge(n, m + 1)) as so_far:
        rules = [
            *one_more(m + 1),
            p.minimum(m + 1, n),
            p.apply("Signal and background add", added, {m: m + 1}),
        ]
        rules += [so_far, gained(m, theta + b)]
        following = p.show("So it holds at m + 1", closed.at({m: m + 1}), using=rules)
    closed = p.induct("So it holds up to n", closed, m, following, up_to=n)

    same = eq(Sum(pmf(k, b) * P(i - k, theta), (k, 0, i)), P(i, theta + b))
    p.show("Next, the two forms meet at m = n. With i for n, that holds at i = 0", same.at({i: 0}))
    with p.suppose("If it holds at some i", same) as so_far:
        longer, joint = same.at({i: i + 1}), p.apply("Signal and background add", added, {m: i + 1})
        with p.suppose("In each term", ge(i, k)):
            termwise = gained(i - k, theta)
        rules = [p.split("Set the last term apart", each, i) for each in (longer.left, joint.left)]
        parts = eq(longer.left, same.left + joint.left)
        parts = p.show("Compare the terms", parts, using=[*rules, termwise])
        rules = [parts, so_far, joint, gained(i, theta + b)]
        following = p.show("So it holds at i + 1", longer, using=rules)
    same = p.apply("Put n for i", p.induct("So it holds for every i", same, i, following), {i: n})

    summed = eq(cdf(n + j), substitute(late, {m: n + j}))
    rules = [p.apply("The first form at m = n", closed, {m: n}), same]
    p.show("So the second form holds at m = n", summed.at({j: 0}), using=rules)
    with p.suppose("If it holds at some m = n + j", summed) as so_far:
        rules = [*one_more(n + j + 1), so_far]
        with p.suppose("In each term", ge(n, k)):
            rules.append(gained(n + j - k, theta))
        following = p.show("So it holds at m + 1", summed.at({j: j + 1}), using=rules)
    p.induct("So it holds for every m ≥ n", summed, j, following)
    p.spot_check("conditional_cdf", early, _total(-4, 0), _library(coverage.conditional_cdf))
    p.spot_check(
        "Beyond n, conditional_cdf", late, _total(1, 6), _library(coverage.conditional_cdf)
    )
    return step, closed


class CdfSteps(NamedTuple):
    """For θ > 0: that K increases by k, that k is positive, and that K(m + j) ≥ K(m)."""

    step: Relation
    positive: Relation
    order: Relation


@claim(
    "poisson-conditional-pmf",
    "Appendix",
    "For θ > 0, every k_(θ,n)(m) = K_(θ,n)(m) − K_(θ,n)(m − 1) is positive",
    step=atom(m),
)
def conditional_pmf(p: Proof, step: Expr) -> CdfSteps:
    rise, _ = p.use(conditional_cdf)
    p.assume("The signal is positive", gt(theta, 0))
    p.show(
        "k is the step of K",
        eq(step, cdf(m) - cdf(m - 1)),
        using=[p.apply("As proved there", rise, {})],
    )
    terms = p.unfold(atom(m))
    parts = p.split("Set apart the term with no background", _joint(m, Min(m, n)), 0)
    positive = p.show(
        "It is positive, and no other is negative",
        gt(atom(m), 0),
        *(part / P(n, b) for part in parts.right.args),
        using=[terms, parts],
    )
    order = ge(cdf(m + j), cdf(m))
    p.show("K(m + j) ≥ K(m) holds at j = 0", order.at({j: 0}))
    with p.suppose("If it holds at some j", order):
        gain = p.apply("The next step is positive", positive, {m: m + j + 1}).difference
        rules = [p.apply("K gains one term", rise, {m: m + j + 1})]
        following = p.show(
            "It holds at j + 1", order.at({j: j + 1}), order.difference, gain, using=rules
        )
    order = p.induct("So K never decreases", order, j, following)
    p.spot_check("conditional_pmf", step, _total(-4, 6), _library(coverage.conditional_pmf))
    return CdfSteps(rise, positive, order)
