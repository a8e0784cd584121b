"""The appendix's Poisson argument: coverage given at most n background events."""

from collections.abc import Callable
from itertools import count
from random import Random

from sympy import Function, Sum, Symbol, binomial, exp, factorial, symbols

from refbelts import coverage
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.foundations import poisson_cdf
from refbelts.proofs._claims.poisson import MASS, TAIL, credible_level, gamma_cdf, incomplete_gamma
from refbelts.proofs._numeric import DIGITS, Values, evaluate
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import Expr, P, b, eps, i, j, k, lam, lower, m, n, pmf, theta, upper

#: K_(θ,n)(m), for m ≤ n and for m > n.
_EARLY = P(m, theta + b) / P(n, b)
_LATE = Sum(pmf(k, b) * P(m - k, theta), (k, 0, n)) / P(n, b)
#: K_(θ,n) and k_(θ,n), where only their being a distribution matters.
_K, _ATOM = Function("K", nonnegative=True), Function("k", positive=True)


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
    total = Sum(pmf(k, b) * pmf(m - k, theta), (k, 0, m))
    gathered = p.show("Gather the factors", eq(total, exp(-theta - b) / factorial(m) * powers))
    summed = p.fact_gives(facts.BINOMIAL, "Sum the powers", eq(powers, (theta + b) ** m))
    result = p.show("The probability of m in all", eq(total, value), using=[gathered, summed])
    p.tie("conditional_pmf", value / P(n, b), _total(-4, 0), _library(coverage.conditional_pmf))
    return result


@claim(
    "poisson-conditional-cdf",
    "Appendix",
    "K_(θ,n)(m) is P_(θ+b)(m)/P_b(n) for m ≤ n, and Σ p_b(k)P_θ(m − k)/P_b(n) over k ≤ n beyond",
    early=_EARLY,
    late=_LATE,
)
def conditional_cdf(p: Proof, early: Expr, late: Expr) -> None:
    p.use(poisson_cdf)
    added = p.use(convolution)

    def joint(last: Expr) -> Expr:
        return Sum(pmf(k, b) * P(m - k, theta), (k, 0, last))

    text = "K is Σ p_b(k)·Prob(signal ≤ m − k)/P_b(n), over the backgrounds k ≤ min(m, n)"
    p.fact(facts.CONDITIONING, text)
    with p.case("For m ≤ n the sum stops at m", ge(n, m)):
        total = p.apply("Signal and background add", added, {})
        slope = p.show("Its slope in θ", eq(joint(m).diff(theta), -total.left))
        slopes = eq(slope.right / P(n, b), early.diff(theta))
        p.show("is that of the closed form", slopes, using=[total])
        cdf = p.define("P_b(m), by its definition", eq(P(m, b), Sum(pmf(k, b), (k, 0, m))))
        start = eq(joint(m).subs(theta, 0) / P(n, b), early.subs(theta, 0))
        p.show("They agree at θ = 0", start, using=[cdf])
        p.fact(facts.ANTIDERIVATIVE, "So they agree for every θ")
    with p.otherwise("For m > n it stops at n"):
        p.show(
            "which is the paper's sum",
            eq(joint(n).xreplace({m: n + j}) / P(n, b), late.subs(m, n + j)),
        )
    p.tie("conditional_cdf", early, _total(-4, 0), _library(coverage.conditional_cdf))
    p.tie("Beyond n it", late, _total(1, 6), _library(coverage.conditional_cdf))


@claim(
    "poisson-conditional-pmf",
    "Appendix",
    "For θ > 0, every k_(θ,n)(m) = K_(θ,n)(m) − K_(θ,n)(m − 1) is positive",
    late=Sum(pmf(k, b) * pmf(m - k, theta), (k, 0, n)) / P(n, b),
)
def conditional_pmf(p: Proof, late: Expr) -> None:
    p.use(conditional_cdf)
    p.assume("θ > 0", gt(theta, 0))

    def one_more(total: Expr, mean: Expr) -> Relation:
        step = eq(P(total + 1, mean), P(total, mean) + pmf(total + 1, mean))
        return p.fact_gives(facts.FINITE_SUMS, "P gains one term", step)

    p.show("At m = 0", gt(_EARLY.subs(m, 0), 0))
    rise = gt(_EARLY.subs(m, m + 1), _EARLY)
    p.show("Up to n", rise, pmf(m + 1, theta + b) / P(n, b), using=[one_more(m, theta + b)])
    # At m = n the two forms of K are the same sum, so the second serves for m − 1 too.
    step = eq(_LATE.subs(m, n + j + 1) - _LATE.subs(m, n + j), late.subs(m, n + j + 1))
    p.show("Beyond n, at m = n + j + 1", step, using=[one_more(n + j - k, theta)])
    (term,) = (each.function for each in late.subs(m, n + j + 1).atoms(Sum))
    with p.suppose("Each term of that sum", ge(n, k)):
        p.show("is at least 0", ge(term, 0))
    p.show("and the first is above 0", gt(term.subs(k, 0), 0))
    p.tie("conditional_pmf", late, _total(1, 6), _library(coverage.conditional_pmf))


_Y, _LAST = symbols("y K(m)", nonnegative=True)
_NEXT = Symbol("k(m+1)", positive=True)


@claim(
    "poisson-conditional-uniform",
    "Appendix",
    "Prob[K(M) ≤ y] is y where y = K(m), and elsewhere falls short by less than one k(m)",
    eqs=(24,),
    error=_NEXT,
)
def nearly_uniform(p: Proof, error: Expr) -> None:
    p.use(conditional_pmf)
    p.assume("θ > 0", gt(theta, 0))
    chance = Symbol("Prob", real=True)
    p.define("For y < 1, m is the last count with K(m) ≤ y, where K(−1) = 0", ge(_Y, _LAST))
    short = p.define("K(m + 1) = K(m) + k(m + 1) is above y", gt(_LAST + _NEXT, _Y)).gap
    text = "K rises strictly, so K(M) ≤ y just when M ≤ m"
    same = [p.fact_gives(facts.ORDER, text, eq(chance, _LAST))]
    p.show("The probability is at most y", ge(_Y, chance), using=same)
    p.show("It is short by less than one atom", gt(error, _Y - chance), short, using=same)
    with p.suppose("Where y is a value of K", eq(_Y, _LAST)) as exact:
        p.show("it is exact", eq(chance, _Y), using=[*same, exact])


_LEAST, _MOST = ((1 - gamma_cdf(b + end)) / P(n, b) for end in (upper, lower))


@claim(
    "poisson-conditional-pivot",
    "Appendix",
    "ℓ ≤ θ ≤ u just when [1 − H_n(b + u)]/P_b(n) ≤ K_(θ,n)(n) ≤ [1 − H_n(b + ℓ)]/P_b(n)",
    least=_LEAST,
    most=_MOST,
)
def pivot(p: Proof, least: Expr, most: Expr) -> None:
    p.use(conditional_cdf)
    p.use(incomplete_gamma)
    observed = _EARLY.subs(m, n)
    p.show("K_(θ,n)(n) is the posterior beyond θ", eq(observed, TAIL))
    p.show("P_λ(n) has a negative slope for λ > 0", gt(0, P(n, lam).diff(lam)))
    p.fact(facts.MEAN_VALUE, "So K_(θ,n)(n) falls strictly with θ")
    p.show("It meets the lower bound at θ = u", eq(observed.subs(theta, upper), least))
    p.show("and the upper bound at θ = ℓ", eq(observed.subs(theta, lower), most))
    p.tie(
        "conditional_cdf at θ = u",
        least,
        points.any_count,
        lambda v: coverage.conditional_cdf(v[n], v[upper], v[n], v[b], digits=DIGITS),
    )


_BEFORE, _THROUGH = symbols("K(i-1) K(j)", nonnegative=True)
_FIRST, _PAST = symbols("k(i) k(j+1)", positive=True)


def _counts_inside(random: Random) -> Values:
    """A two-sided interval, with K just before and at the end of the counts between its tails."""
    point = points.large_count(random)
    least, most = evaluate(_LEAST, point), evaluate(_MOST, point)
    point |= {_BEFORE: 0, _THROUGH: 0}
    for total in count():
        value = evaluate(_EARLY if total <= point[n] else _LATE, {**point, m: total})
        if value > most:
            break
        point |= {_THROUGH: value} if value >= least else {_THROUGH: value, _BEFORE: value}
    return point


@claim(
    "poisson-conditional-coverage",
    "Appendix",
    "Given at most n background events, the coverage is 1 − ε to within one k_(θ,n)(m)",
    eqs=(25,),
    width=(gamma_cdf(b + upper) - gamma_cdf(b + lower)) / P(n, b),
)
def conditional_coverage(p: Proof, width: Expr) -> None:
    for earlier in (pivot, nearly_uniform, credible_level):
        p.use(earlier)
    p.assume("θ > 0", gt(theta, 0))
    p.show("The distance between the bounds on K", eq(_MOST - _LEAST, width))
    p.show("is the posterior probability of [ℓ, u]", eq(width, MASS))
    level = p.define("[ℓ, u] solves Eq. 10", eq(eps, 1 - MASS))
    p.define("i is the first count whose K reaches the lower bound", gt(_LEAST, _BEFORE))
    first = p.define("So K(i − 1) + k(i) reaches it", ge(_BEFORE + _FIRST, _LEAST)).gap
    text = "j is the last count whose K is within the upper bound; K(−1) = 0, and K(j) = 1 if ℓ = 0"
    p.define(text, ge(_MOST, _THROUGH))
    last = p.define("So K(j) + k(j + 1) is past it", gt(_THROUGH + _PAST, _MOST)).gap
    inside = _THROUGH - _BEFORE
    p.fact(facts.ORDER, "K(M) is within the bounds just for i ≤ M ≤ j, with chance K(j) − K(i − 1)")
    over, under = ge(1 - eps + _FIRST, inside), gt(inside, 1 - eps - _PAST)
    p.show("That is at most 1 − ε + k(i)", over, first, _MOST - _THROUGH, using=[level])
    p.show("and above 1 − ε − k(j + 1)", under, last, _LEAST - _BEFORE, using=[level])
    p.tie("poisson_interval", width, points.any_count, 1 - eps)
    p.tie(
        "poisson_conditional_coverage",
        inside,
        _counts_inside,
        lambda v: coverage.poisson_conditional_coverage(v[theta], v[n], v[b], **points.level(v)),
    )


@claim(
    "poisson-conditional-acceptance",
    "Appendix",
    "Prob[K(n_ℓ) ≤ K(M) ≤ K(n_u)] is K(n_u) − K(n_ℓ), plus the one atom k(n_ℓ)",
    eqs=(26,),
    value=_K(i + j) - _K(i) + _ATOM(i),
)
def acceptance(p: Proof, value: Expr) -> None:
    p.use(conditional_pmf)
    p.assume("θ > 0", gt(theta, 0))
    p.fact(facts.ORDER, "K rises strictly, so the event is n_ℓ ≤ M ≤ n_u; write i and i + j")
    p.show("For j = 0 it is one atom", eq(value.subs(j, 0), _ATOM(i)))
    atom = p.define("k is the step of K", eq(_K(i + j + 1), _K(i + j) + _ATOM(i + j + 1)))
    step = eq(value.subs(j, j + 1), value + _ATOM(i + j + 1))
    p.show("Each further count adds its atom", step, using=[atom])
    p.fact(facts.INDUCTION, "So it holds for every j")
