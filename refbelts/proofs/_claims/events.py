"""Sec. 6: the posterior for events whose signal and background are partly separated."""

from fractions import Fraction
from random import Random

import sympy
from sympy import Product, Sum, Symbol, binomial, exp, factorial, oo

from refbelts import EventPosterior, PoissonPosterior
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims import poisson
from refbelts.proofs._claims.foundations import poisson_cdf
from refbelts.proofs._numeric import DIGITS, Values
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import C, Expr, P, Symmetric, j, k, m, n, pmf, r, theta
from refbelts.proofs._symbols import b as any_b
from refbelts.proofs._symbols import b_events as b

PRODUCT = Product(b + theta * r(k), (k, 1, n))
_TERM = b ** (n - m) * C(m) * binomial(n, m)
WEIGHT = C(m) * b ** (n - m) / factorial(n - m)
D = factorial(n) * Sum(WEIGHT, (m, 0, n))
DENSITY = exp(-theta) * PRODUCT / D
#: e^(−θ) times the product, multiplied out, and its antiderivative.
EXPANDED = exp(-theta) * Sum(_TERM * theta**m, (m, 0, n))
ANTIDERIVATIVE = -Sum(_TERM * factorial(m) * P(m, theta), (m, 0, n))

_G, _H = Symbol("g", nonnegative=True), Symbol("h", positive=True)


def _pdf(point: Values) -> Expr:
    return points.event_posterior(point).pdf(point[theta], digits=DIGITS)


def _split_last(p: Proof, size: Expr, order: Expr) -> Relation:
    ratio = r(size + 1)
    rule = eq(
        Symmetric(size + 1, order + 1), Symmetric(size, order + 1) + ratio * Symmetric(size, order)
    )
    text = "Split e(n + 1, m + 1), the sum in Eq. 15, by whether the last j is 0 or 1"
    return p.fact_gives(facts.FINITE_SUMS, text, rule)


@claim(
    "events-likelihood",
    "Sec. 6",
    "The joint density is e^(−b−θ)·Π[b + θr(x_k)]·Πh(x_k)/n!",
    eqs=(13,),
    factor=(b + theta * _G / _H) * _H,
)
def likelihood(p: Proof, factor: Expr) -> None:
    front = exp(-b - theta) / factorial(n)
    p.show("With no events the two forms agree", eq(pmf(0, b + theta), front.subs(n, 0)))
    first = pmf(n + 1, b + theta) / pmf(n, b + theta) * (theta * _G + b * _H) / (b + theta)
    second = front.subs(n, n + 1) / front * factor
    p.show("One more event multiplies both by the same factor", eq(first, second))
    p.fact(facts.INDUCTION, "So they agree for every n")


@claim(
    "events-expansion",
    "Sec. 6",
    "Π[b + θr(x_k)] = Σ binomial(n, m)·C_(n,m)·b^(n−m)·θ^m",
    eqs=(15,),
    coefficient=b ** (n - m) * Symmetric(n, m),
)
def expansion(p: Proof, coefficient: Expr) -> None:
    def at(size: Expr, order: Expr) -> Expr:
        return coefficient.subs({n: size, m: order}, simultaneous=True)

    text = "The sum e(n, m) of Eq. 15 is 0 for m > n, and for m = 0 it is one empty product"
    empty = [p.fact_gives(facts.FINITE_SUMS, text, eq(Symmetric(n, 0), 1))]
    empty.append(p.apply("The same for n + 1", empty[0], {n: n + 1}))
    p.show("The constant term is bⁿ, so 1 for no events", eq(at(n, 0), b**n), using=empty)
    p.show("One more factor multiplies it by b", eq(b * at(n, 0), at(n + 1, 0)), using=empty)
    split = _split_last(p, n, m)
    step = eq(b * at(n, m + 1) + r(n + 1) * at(n, m), at(n + 1, m + 1))
    p.show("It gives θ^(m+1) the coefficient claimed for n + 1", step, using=[split])
    p.fact(facts.INDUCTION, "So every coefficient is right for every n")
    with p.suppose("For the powers that occur", ge(n, m)):
        mean = p.define("Eq. 15", eq(C(m), Symmetric(n, m) / binomial(n, m)))
        p.show("The coefficient is the one stated", eq(_TERM, coefficient), using=[mean])
    p.spot_check("The expansion with c_nm", EXPANDED, points.events, exp(-theta) * PRODUCT)


@claim(
    "events-posterior",
    "Sec. 6",
    "The posterior is e^(−θ)·Π[b + θr(x_k)]/D, with D = n!·Σ C_(n,m)·b^(n−m)/(n − m)!",
    eqs=(14, 16, 17),
    denominator=D,
)
def posterior(p: Proof, denominator: Expr) -> None:
    for earlier in (likelihood, expansion, poisson_cdf):
        p.use(earlier)
    p.integral(
        "The integral of the numerator", EXPANDED, (theta, 0, oo), ANTIDERIVATIVE, denominator
    )
    p.show("Its term m = 0 keeps D above 0", gt(WEIGHT.subs(m, 0).subs(C(0), 1), 0))
    p.fact(facts.BAYES, "Eq. 14 divides by the marginal, and e^(−b)·Πh/n! cancels")
    p.spot_check("EventPosterior.pdf", exp(-theta) * PRODUCT / denominator, points.events, _pdf)


@claim(
    "erratum-events-marginal",
    "Sec. 6",
    "The integrand of the marginal f(n, x) has one factor e^(−b−θ); the paper has two",
    explanation="The integral for the marginal f(n, x) is printed with its exponential factor "
    "twice. It belongs there once, as the paper's next line has it. The later equations are "
    "right.",
    printed=exp(-2 * (b + theta)),
    corrected=exp(-b - theta),
)
def doubled_exponential(p: Proof, printed: Expr, corrected: Expr) -> None:
    p.use(posterior)
    rate = sympy.powsimp(-printed.diff(theta) / printed)
    value = printed.subs(theta, 0) / rate
    p.integral("The printed form, with no events", printed, (theta, 0, oo), -printed / rate, value)
    p.refute("That should be e^(−b)", eq(value, exp(-b)), {b: 3})
    integrand, antiderivative = corrected * exp(theta) * EXPANDED, exp(-b) * ANTIDERIVATIVE
    p.integral(
        "One factor gives the paper's next line",
        integrand,
        (theta, 0, oo),
        antiderivative,
        exp(-b) * D,
    )


def _unit_ratios(random: Random) -> Values:
    size, background = random.randint(0, 8), points.between(random, 0.1, 4)
    return {
        **points.events_of([Fraction(1)] * size, background),
        theta: points.between(random, 0, 9),
    }


@claim(
    "events-reduction",
    "Sec. 6",
    "If g = h, then C_(n,m) = 1 and the posterior is that of the count alone",
    terms=binomial(n, m),
)
def reduction(p: Proof, terms: Expr) -> None:
    p.use(posterior)
    p.use(poisson.posterior)

    def at(size: Expr, order: Expr) -> Expr:
        return terms.subs({n: size, m: order}, simultaneous=True)

    p.show("With every r = 1, Eq. 15's sum is 1 for m = 0", eq(at(n, 0), 1))
    p.show("It is 1 for m = n", eq(at(n, n), 1))
    size = m + j + 1
    split = _split_last(p, size, m)
    step = eq(
        split.right.subs(r(size + 1), 1).replace(Symmetric, at), split.left.replace(Symmetric, at)
    )
    p.show("Between them binomial(n, m) obeys the same recurrence; here n = m + j + 1", step)
    p.fact(facts.INDUCTION, "So the sum is binomial(n, m), and C_(n,m) = 1")
    weight = WEIGHT.subs(C(m), 1).subs(m, n - k)
    p.show("Term n − k of D/n! is e^b·p_b(k)", eq(weight, exp(b) * pmf(k, b)))
    p.fact(facts.FINITE_SUMS, "So D = n!·e^b·P_b(n)")
    reduced = exp(-theta) * PRODUCT.subs(r(k), 1).doit() / (factorial(n) * exp(b) * P(n, b))
    p.show("Eq. 16 is then Eq. 9", eq(reduced, poisson.DENSITY.subs(any_b, b)))
    p.spot_check("EventPosterior.pdf", reduced, _unit_ratios, _pdf)
    p.spot_check(
        "PoissonPosterior.pdf",
        DENSITY,
        _unit_ratios,
        lambda v: PoissonPosterior(v[n], v[b]).pdf(v[theta], digits=DIGITS),
    )


@claim(
    "events-no-background",
    "Sec. 6",
    "At b = 0, which the other claims leave out, positive ratios cancel and leave p_θ(n)",
    density=pmf(n, theta),
)
def no_background(p: Proof, density: Expr) -> None:
    p.use(poisson_cdf)
    ratios = Symbol("R", positive=True)
    numerator, total = exp(-theta) * theta**n * ratios, factorial(n) * ratios
    p.integral(
        "With R for the product of the ratios, D is its last term",
        numerator,
        (theta, 0, oo),
        -total * P(n, theta),
        total,
    )
    p.show("The posterior", eq(numerator / total, density))
    p.spot_check(
        "EventPosterior.pdf",
        density,
        points.events,
        lambda v: EventPosterior(v[r].values(), 0).pdf(v[theta], digits=DIGITS),
    )
