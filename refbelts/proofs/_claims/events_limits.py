"""Sec. 6: the tail of the event posterior, and the limits that it gives."""

from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import sympy
from sympy import S, Sum, Symbol, binomial, exp, factorial, log, oo, symbols

from refbelts import event_interval
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.events import ANTIDERIVATIVE, DENSITY, EXPANDED, WEIGHT, D, posterior
from refbelts.proofs._claims.events_mode import log_concave
from refbelts.proofs._claims.foundations import level_set_shortest
from refbelts.proofs._numeric import DIGITS, Values
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import C, Expr, P, a, eps, i, k, lower, m, n, pmf, r, theta, upper
from refbelts.proofs._symbols import b_events as b

#: The two sums of Eq. 20.
_ABOVE, _BELOW = Sum(WEIGHT * P(m, a), (m, 0, n)), Sum(WEIGHT, (m, 0, n))
_LITERAL_EVENTS = 4


@claim(
    "events-tail",
    "Sec. 6",
    "1 − Q(a) is the mean of the P_a(m), with the weights C_(n,m)·b^(n−m)/(n − m)!",
    eqs=(19, 20),
    above=_ABOVE,
    below=_BELOW,
)
def tail(p: Proof, above: Expr, below: Expr) -> None:
    p.use(posterior)
    p.fact(facts.FINITE_SUMS, "Eq. 19 integrates the expansion term by term")
    antiderivative, value = -factorial(m) * P(m, theta), factorial(m) * P(m, a)
    p.integral(
        "Each of its integrals", theta**m * exp(-theta), (theta, a, oo), antiderivative, value
    )
    inner = eq(exp(-a) * Sum(a**i / factorial(i), (i, 0, m)), Sum(pmf(i, a), (i, 0, m)))
    p.show("The inner sum of Eq. 20 is P_a(m)", inner)
    top = factorial(n) * above
    p.integral("D(1 − Q) is n! times its numerator", EXPANDED, (theta, a, oo), ANTIDERIVATIVE, top)
    p.show("D is n! times its denominator", eq(D, factorial(n) * below))
    p.spot_check(
        "EventPosterior.sf",
        (above / below).subs(a, theta),
        points.events,
        lambda v: points.event_posterior(v).sf(v[theta], digits=DIGITS),
    )


@claim(
    "events-written-out",
    "Sec. 6",
    "With the sums of Eq. 15 written out, the integrals of Eqs. 16 and 19 give Eqs. 17 and 20",
    eqs=(15, 16, 17, 19, 20),
    weight=WEIGHT,
)
def written_out(p: Proof, weight: Expr) -> None:
    """A second route, which needs neither the induction nor the rules for P and for sums."""
    for size in range(_LITERAL_EVENTS + 1):
        ratios = symbols(f"r:{size}", real=True)
        sums = [sympy.S.Zero] * (size + 1)
        for chosen in product((0, 1), repeat=size):
            sums[sum(chosen)] += prod(map(pow, ratios, chosen))
        above = below = sympy.S.Zero
        for order, total in enumerate(sums):
            share = weight.subs(C(m), total / binomial(size, order)).subs({n: size, m: order})
            above += (
                share * exp(-a) * sum(a**power / factorial(power) for power in range(order + 1))
            )
            below += share
        polynomial = sympy.Poly(prod(b + theta * ratio for ratio in ratios), theta)
        beyond = sympy.Add(*(factor * _moment(power) for (power,), factor in polynomial.terms()))
        scope = f"n ≤ {_LITERAL_EVENTS}"
        p.finite(f"Eq. 17 for n = {size}", eq(beyond.subs(a, 0), factorial(size) * below), scope)
        p.finite(f"Eq. 20 for n = {size}", eq(beyond, factorial(size) * above), scope)


def _moment(power: int) -> Expr:
    """∫ θ^power·e^(−θ) dθ beyond a."""
    return sympy.uppergamma(power + 1, a)


_Z, _FRACTION = Symbol("z", positive=True), Symbol("t", nonnegative=True)


def _log_q(at: Expr) -> Expr:
    """ln q, up to a constant."""
    return Sum(log(b + at * r(k)), (k, 1, n)) - at


def _with_interval(random: Random) -> Values:
    ratios = [points.between(random, 4, 9) for _ in range(8)]
    point = {**points.events_of(ratios, points.between(random, 0.1, 1)), eps: Fraction(1, 10)}
    ends = event_interval(ratios, point[b], **points.level_arguments(point))
    return {**point, lower: ends.lower, upper: ends.upper}


@claim(
    "events-upper-limit-test",
    "Sec. 6",
    "If Q(z) = 1 − ε, then [0, z] is the level set of q if and only if q(z) ≤ q(0)",
    test=ge(_log_q(S.Zero), _log_q(_Z)),
)
def upper_limit_test(p: Proof, test: Relation) -> None:
    for earlier in (log_concave, tail, level_set_shortest):
        p.use(earlier)
    p.define("θ = tz is any point of [0, z]", ge(1, _FRACTION))
    chord = ge(_log_q(_FRACTION * _Z), (1 - _FRACTION) * _log_q(S.Zero) + _FRACTION * _log_q(_Z))
    p.fact_gives(facts.CHORD, "ln q is concave", chord)
    with p.case("If q(z) ≤ q(0)", test):
        inside = ge(_log_q(_FRACTION * _Z), _log_q(_Z))
        p.show(
            "q ≥ q(z) on all of [0, z]", inside, chord.difference, (1 - _FRACTION) * test.difference
        )
        p.fact(facts.UNIMODAL, "z is past the only peak, so q < q(z) beyond it")
    with p.otherwise("If q(z) > q(0)"):
        p.show("0 lies outside every level set that ends at z", gt(_log_q(_Z), _log_q(S.Zero)))
    ends = DENSITY.subs(theta, lower), DENSITY.subs(theta, upper)
    p.spot_check(
        "When two-sided, q at both limits of event_interval", ends[0], _with_interval, ends[1]
    )
