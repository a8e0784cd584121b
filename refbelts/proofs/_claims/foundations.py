"""What the paper takes for granted: the two distribution functions, and why level sets win."""

from sympy import Symbol, oo, symbols

from refbelts import special
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._numeric import DIGITS
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import (
    HALF,
    Expr,
    P,
    Phi,
    a,
    as_erf,
    b,
    c,
    derivative,
    lam,
    n,
    phi,
    pmf,
    x,
    z,
)


@claim(
    "normal-cdf",
    "Sec. 4.1",
    "φ is a density; its integral Φ rises from 0 to 1, and Φ(−x) = 1 − Φ(x)",
    eqs=(1,),
    density=phi(x),
)
def normal_cdf(p: Proof, density: Expr) -> None:
    cdf = as_erf(Phi(x))
    p.show(
        "Φ(x), written with the error function, has the slope φ", eq(derivative(cdf, x), density)
    )
    p.limit("It starts from 0", cdf, x, -oo, 0)
    p.fact(facts.ANTIDERIVATIVE, "So it is the paper's integral of φ")
    p.limit("The total probability is 1", cdf, x, oo, 1)
    p.show("The slope is positive", gt(density, 0))
    p.fact(facts.MEAN_VALUE, "So Φ rises, and stays strictly between 0 and 1")
    p.show("It is symmetric, as the error function is odd", eq(cdf.subs(x, -x), 1 - cdf))
    p.show("Its median is 0", eq(cdf.subs(x, 0), HALF))
    p.spot_check(
        "normal_cdf", Phi(x), points.any_x, lambda v: special.normal_cdf(v[x], digits=DIGITS)
    )


@claim(
    "normal-log-concave",
    "Sec. 5.1",
    "xΦ(x) + φ(x) > 0, and so φ/Φ falls",
    excess=x * Phi(x) + phi(x),
)
def normal_log_concave(p: Proof, excess: Expr) -> tuple[Relation, Relation]:
    p.use(normal_cdf)
    rising = p.show("The slope of xΦ + φ is Φ", gt(derivative(excess, x), 0), Phi(x))
    p.limit("It starts from 0", excess, x, -oo, 0)
    positive = p.increasing("So it is positive", excess, (x, -oo, x), rising)
    falling = gt(0, derivative(phi(z) / Phi(z), z))
    there = p.apply("The same at z", positive, {x: z})
    return positive, p.show("φ/Φ falls", falling, there.difference * phi(z) / Phi(z) ** 2)


@claim(
    "poisson-cdf",
    "Sec. 4.2",
    "As λ grows, P_λ(n) falls from 1 to 0 with the slope −p_λ(n)",
    eqs=(7,),
    rate=-pmf(n, lam),
)
def poisson_cdf(p: Proof, rate: Expr) -> Relation:
    first, added = pmf(0, lam), pmf(n + 1, lam)
    terms = p.unfold(P(n + 1, a))
    rules = [terms, p.split("Set its last term apart", terms.right, n), p.unfold(P(n, a))]
    gain = p.show("So P gains one term", eq(P(n + 1, a), P(n, a) + pmf(n + 1, a)), using=rules)
    p.show("The slope at n = 0", eq(derivative(first, lam), rate.subs(n, 0)))
    step = eq(rate + derivative(added, lam), rate.subs(n, n + 1))
    p.show("Adding p_λ(n + 1) takes the slope for n to that for n + 1", step)
    p.show("At λ = 0 the first term is 1", eq(first.subs(lam, 0), 1))
    p.show("and every other is 0", eq(added.subs(lam, 0), 0))
    p.show("For λ > 0 every term is positive", gt(pmf(n, lam), 0))
    p.limit("and vanishes at infinity", pmf(n, lam), lam, oo, 0)
    p.fact(facts.INDUCTION, "So the slope, the sign and both ends hold for every n")
    p.fact(facts.CONTINUITY, "The slope holds at λ = 0 too")
    p.spot_check(
        "gamma_q",
        P(n, b),
        points.any_count,
        lambda v: special.gamma_q(v[n] + 1, v[b], digits=DIGITS),
    )
    return gain


_MASS, _LENGTH, _RIVAL_MASS, _RIVAL_LENGTH = symbols("mass(S) |S| mass(A) |A|", real=True)


@claim(
    "level-set-shortest",
    "Sec. 4",
    "No set A that holds as much probability as S = {θ: density ≥ c} is shorter than S",
    eqs=(3, 11),
    conclusion=ge(_RIVAL_LENGTH, _LENGTH),
)
def level_set_shortest(p: Proof, conclusion: Relation) -> None:
    density, in_rival = Symbol("f", nonnegative=True), Symbol("1_A", nonnegative=True)
    p.define("1_A, the indicator of A, is at most 1", ge(1, in_rival))
    with p.case("At a θ in S, where 1_S = 1", ge(density, c)):
        p.show("(1_S − 1_A)(f − c) is not negative", ge((1 - in_rival) * (density - c), 0))
    with p.otherwise("At any other θ, where 1_S = 0"):
        p.show("Nor is it here", ge(-in_rival * (density - c), 0), in_rival * (c - density))
    total = ge(_MASS - _RIVAL_MASS, c * (_LENGTH - _RIVAL_LENGTH))
    p.fact(facts.INTEGRAL_ORDER, "So neither is its integral over θ")
    p.define("A set's mass and length are the integrals of f and of 1 over it", total)
    enough = p.assume("A holds as much probability as S", ge(_RIVAL_MASS, _MASS))
    p.show("So A is no shorter", conclusion, total.difference / c, enough.difference / c)
