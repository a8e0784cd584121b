"""What the paper takes for granted: the two distribution functions, and shortest intervals."""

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
    "φ is a density; its integral Φ increases from 0 to 1, and Φ(−x) = 1 − Φ(x)",
    eqs=(1,),
    density=phi(x),
)
def normal_cdf(p: Proof, density: Expr) -> None:
    cdf = as_erf(Phi(x))
    p.show(
        "Φ(x), written with the error function, has the derivative φ",
        eq(derivative(cdf, x), density),
    )
    p.limit("It tends to 0 on the left", cdf, x, -oo, 0)
    p.fact(facts.ANTIDERIVATIVE, "So it is the paper's integral of φ")
    p.limit("The total probability is 1", cdf, x, oo, 1)
    p.show("The derivative is positive", gt(density, 0))
    p.fact(facts.MEAN_VALUE, "So Φ increases, and stays strictly between 0 and 1")
    p.show("It is symmetric, as the error function is odd", eq(cdf.subs(x, -x), 1 - cdf))
    p.show("Its median is 0", eq(cdf.subs(x, 0), HALF))
    p.spot_check(
        "normal_cdf", Phi(x), points.any_x, lambda v: special.normal_cdf(v[x], digits=DIGITS)
    )


@claim(
    "normal-log-concave",
    "Sec. 5.1",
    "xΦ(x) + φ(x) > 0, and so φ/Φ decreases",
    excess=x * Phi(x) + phi(x),
)
def normal_log_concave(p: Proof, excess: Expr) -> tuple[Relation, Relation]:
    p.use(normal_cdf)
    rising = p.show("The derivative of xΦ + φ is Φ", gt(derivative(excess, x), 0), Phi(x))
    p.limit("xΦ + φ tends to 0 on the left", excess, x, -oo, 0)
    positive = p.increasing("So it is positive", excess, (x, -oo, x), rising)
    falling = gt(0, derivative(phi(z) / Phi(z), z))
    there = p.apply("The same at z", positive, {x: z})
    return positive, p.show("φ/Φ decreases", falling, there.difference * phi(z) / Phi(z) ** 2)


@claim(
    "poisson-cdf",
    "Sec. 4.2",
    "As λ grows, P_λ(n) decreases from 1 to 0 with the derivative −p_λ(n)",
    eqs=(7,),
    rate=-pmf(n, lam),
)
def poisson_cdf(p: Proof, rate: Expr) -> Relation:
    first, added = pmf(0, lam), pmf(n + 1, lam)
    terms = p.unfold(P(n + 1, a))
    rules = [terms, p.split("Set its last term apart", terms.right, n), p.unfold(P(n, a))]
    gain = p.show("So P gains one term", eq(P(n + 1, a), P(n, a) + pmf(n + 1, a)), using=rules)
    p.show("The derivative at n = 0", eq(derivative(first, lam), rate.subs(n, 0)))
    step = eq(rate + derivative(added, lam), rate.subs(n, n + 1))
    p.show("Adding p_λ(n + 1) takes the derivative for n to that for n + 1", step)
    p.show("At λ = 0 the first term is 1", eq(first.subs(lam, 0), 1))
    p.show("At λ = 0 every other term is 0", eq(added.subs(lam, 0), 0))
    p.show("For λ > 0 every term is positive", gt(pmf(n, lam), 0))
    p.limit("Every term vanishes at infinity", pmf(n, lam), lam, oo, 0)
    p.fact(facts.INDUCTION, "So the derivative, the sign and both limits hold for every n")
    p.fact(facts.CONTINUITY, "The derivative holds at λ = 0 too")
    p.spot_check(
        "gamma_q",
        P(n, b),
        points.any_count,
        lambda v: special.gamma_q(v[n] + 1, v[b], digits=DIGITS),
    )
    return gain


_MASS, _LENGTH, _OTHER_MASS, _OTHER_LENGTH = symbols("Prob(S) |S| Prob(A) |A|", real=True)


@claim(
    "level-set-shortest",
    "Sec. 4",
    "For c > 0, no set A with as much probability as S = {θ: density ≥ c} is shorter than S",
    eqs=(3, 11),
    conclusion=ge(_OTHER_LENGTH, _LENGTH),
)
def level_set_shortest(p: Proof, conclusion: Relation) -> None:
    density, in_other = Symbol("f", nonnegative=True), Symbol("1_A", nonnegative=True)
    p.assume("1_A, the indicator of A, is at most 1", ge(1, in_other))
    with p.case("At a θ in S, where 1_S = 1", ge(density, c)):
        p.show("(1_S − 1_A)(f − c) is not negative", ge((1 - in_other) * (density - c), 0))
    with p.otherwise("At any other θ, where 1_S = 0"):
        p.show(
            "(1_S − 1_A)(f − c) is not negative",
            ge(-in_other * (density - c), 0),
            in_other * (c - density),
        )
    total = ge(_MASS - _OTHER_MASS, c * (_LENGTH - _OTHER_LENGTH))
    p.fact(facts.INTEGRAL_ORDER, "So the integral of (1_S − 1_A)(f − c) over θ is not negative")
    # The checker has no integrals over sets, so it cannot derive the key inequality.
    p.assume("That inequality, in the sets' probabilities and lengths, is taken on trust", total)
    enough = p.assume("A has as much probability as S", ge(_OTHER_MASS, _MASS))
    p.show("So A is no shorter", conclusion, total.difference / c, enough.difference / c)
