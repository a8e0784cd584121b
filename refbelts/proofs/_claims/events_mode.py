"""Sec. 6: where the event posterior peaks, and the paper's two iterations."""

from fractions import Fraction
from random import Random

from sympy import Function, Product, S, Sum, log

from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs import _symbols as symbols
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._claims.events import posterior
from refbelts.proofs._numeric import DIGITS, Values
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import Expr, derivative, k, theta, theta_max
from refbelts.proofs._symbols import b_events as b
from refbelts.proofs._symbols import n_events as n

#: An event whose ratio is 0 only scales the posterior, so these claims leave such events out.
r = Function("r", positive=True)


def _total(term: Expr) -> Expr:
    return Sum(term, (k, 1, n))


_SLOPE = _total(r(k) / (b + theta * r(k))) - 1
#: One step of the iteration.
_NEXT = _total(theta * r(k) / (b + theta * r(k)))


def _with_mode(point: Values) -> Values:
    mode = points.event_posterior(point).mode(digits=DIGITS)
    return {n: point[symbols.n], b: point[b], r: point[symbols.r], theta_max: mode}


def _events(random: Random) -> Values:
    return _with_mode(points.events(random))


@claim(
    "events-log-concave",
    "Sec. 6",
    "ln q has the derivative Σ r/(b + θr) − 1, which decreases strictly if some r > 0, so q has "
    "one peak",
    rate=_SLOPE,
)
def log_concave(p: Proof, rate: Expr) -> Relation:
    p.use(posterior)
    factor = b + theta * r(k)
    p.show("An event with r = 0 only scales q, and is left out", eq(factor.subs(r(k), 0), b))
    p.fact(facts.LOG_PRODUCT, "ln q is Σ ln(b + θr) − θ − ln D")
    p.show("Its derivative", eq(derivative(_total(log(factor)) - theta, theta), rate))
    falling = p.show(
        "That derivative decreases", gt(0, derivative(rate, theta)), _total(r(k) ** 2 / factor**2)
    )
    p.fact(facts.UNIMODAL, "So q increases up to θ_max, and decreases beyond")
    p.spot_check(
        "As the root of the derivative, EventPosterior.mode",
        rate.subs(theta, theta_max) + 1,
        _events,
        S.One,
    )
    return falling


@claim(
    "events-mode-at-zero",
    "Sec. 6",
    "θ_max = 0 if and only if Σ r(x_k) ≤ b",
    threshold=_total(r(k)),
)
def mode_at_zero(p: Proof, threshold: Expr) -> None:
    falling = p.use(log_concave)
    start = _SLOPE.subs(theta, 0)
    with p.case("If the sum is at most b", ge(b, threshold)):
        flat = p.show(
            "The derivative of ln q at 0 is not positive", ge(0, start), (b - threshold) / b
        ).difference
        with p.suppose("At any θ > 0", gt(theta, 0)):
            drop = p.increasing(
                "The derivative is lower than at 0", -_SLOPE, (theta, 0, theta), falling
            ).difference
            p.show("The derivative is negative", gt(0, _SLOPE), flat, drop)
    with p.otherwise("If the sum is above b"):
        p.show("The derivative of ln q at 0 is positive", gt(start, 0), (threshold - b) / b)
    p.fact(facts.MEAN_VALUE, "So q peaks at 0 in the first case, and not in the second")

    def draw(random: Random) -> Values:
        ratios = list(points.events(random)[symbols.r].values())
        return _with_mode(points.events_of(ratios, sum(ratios, points.between(random, 0, 0.01))))

    p.spot_check("With b just above the sum, EventPosterior.mode", S.Zero, draw, theta_max)


@claim(
    "erratum-events-mode",
    "Sec. 6",
    "θ_max = 0 when the sum of the r(x_k) is at most b; the paper tests their product",
    explanation="The paper says that the posterior peaks at θ = 0 if the product of the ratios r "
    "is below the background. The test is on their sum. This slip matters: a program that follows"
    " the text can put the peak in the wrong place, and then find a wrong interval.",
    printed=Product(r(k), (k, 1, n)),
    corrected=_total(r(k)),
)
def product_for_sum(p: Proof, printed: Expr, corrected: Expr) -> None:
    p.use(mode_at_zero)
    # The printed rule makes θ_max positive if and only if this is.
    excess = printed - b
    point = _with_mode(points.events_of([Fraction(9, 10)] * 4, Fraction(3)))
    p.refute("The product is below b, yet θ_max = 2/3", ge(theta_max * excess, 0), point)
    point = _with_mode(points.events_of([Fraction(3)] * 2, Fraction(8)))
    start = _SLOPE.subs(theta, 0)
    p.refute("The product is above b, yet q decreases from 0", ge(start * excess, 0), point)
    p.show("The derivative at 0 has the sign of the sum minus b", eq(start, (corrected - b) / b))


@claim(
    "events-mode-equation",
    "Sec. 6",
    "θ_max = Σ θ_max·r/(b + θ_max·r); if g = h, then θ_max = max(0, n − b)",
    eqs=(18,),
    step=_NEXT,
)
def mode_equation(p: Proof, step: Expr) -> None:
    p.use(mode_at_zero)
    p.show("Eq. 18 holds exactly where θ or the derivative is 0", eq(step - theta, theta * _SLOPE))
    alike = eq(_SLOPE.subs(r(k), 1), (n - b - theta) / (b + theta))
    p.show("With every r = 1 the derivative has the sign of n − b − θ", alike)
    p.spot_check("EventPosterior.mode", step.subs(theta, theta_max), _events, theta_max)


@claim("events-mode-bound", "Sec. 6", "θ_max ≤ n", bound=n)
def mode_bound(p: Proof, bound: Expr) -> None:
    p.use(mode_equation)
    surplus = _total(b / (b + theta * r(k)))
    below = p.show("The right side of Eq. 18 is always below n", gt(bound, _NEXT), surplus)
    margin = p.apply("So it is at θ = n", below, {theta: n}).difference
    p.show(
        "So the derivative of ln q is negative at θ = n", gt(0, _SLOPE.subs(theta, n)), margin / n
    )
    p.fact(facts.INTERMEDIATE_VALUE, "So if it is positive at 0, the peak lies between 0 and n")


@claim(
    "events-em-convergence",
    "Sec. 6",
    "From θ = n, or any θ above θ_max, the iteration of Eq. 18 decreases monotonically to θ_max",
    step=_NEXT,
)
def em_convergence(p: Proof, step: Expr) -> None:
    falling = p.use(log_concave)
    p.use(mode_bound)
    rising = gt(derivative(step, theta), 0)
    rising = p.show(
        "The next iterate increases with θ", rising, _total(b * r(k) / (b + theta * r(k)) ** 2)
    )
    peak = ge(0, _SLOPE.subs(theta, theta_max))
    fixed = eq(theta_max, _NEXT.subs(theta, theta_max))
    p.define("θ_max solves Eq. 18, and ln q does not increase there", fixed, peak)
    ahead = p.assume("The iterate θ is above θ_max", gt(theta, theta_max)).difference
    p.show("So it is positive", gt(theta, 0), ahead, theta_max)
    span = (theta, theta_max, theta)
    gain = p.increasing("The next iterate is above that from θ_max", step, span, rising).difference
    p.show("So the next iterate is above θ_max", gt(step, theta_max), gain, using=[fixed])
    drop = p.increasing("The derivative of ln q is lower at θ", -_SLOPE, span, falling).difference
    p.show("So the next iterate is below θ", gt(theta, step), theta * drop, theta * peak.difference)
    text = "The iterates decrease to a fixed point, and the last step leaves none above θ_max"
    p.fact(facts.MONOTONE_LIMIT, text)
    p.spot_check(
        "As a fixed point, EventPosterior.mode", step.subs(theta, theta_max), _events, theta_max
    )
