"""Beyond the paper: the profile likelihood of on and off counts."""

from random import Random

from sympy import S, log, sqrt, symbols

import refbelts
from refbelts.proofs import _facts as facts
from refbelts.proofs import _points as points
from refbelts.proofs._claim import BEYOND, Proof, claim
from refbelts.proofs._numeric import DIGITS, Values, number
from refbelts.proofs._relation import Relation, eq, ge, gt
from refbelts.proofs._symbols import Expr, PhiInverse, derivative, eps, named, substitute

_ON, _OFF, _A, _MEAN = symbols("n_on n_off a B′", positive=True)
#: The signal may be negative here.
_THETA, _C, _R, _B = symbols("θ C R B", real=True)

deviance = named("D({0}, {1})", (_ON, _MEAN), 2 * (_MEAN - _ON + _ON * (log(_ON) - log(_MEAN))))
_LINEAR = _A * (_ON + _OFF) - (1 + _A) * _THETA
_SQUARE = _C**2 + 4 * _A * (1 + _A) * _OFF * _THETA
_BEST = (_C + _R) / (2 * _A * (1 + _A))


def _onoff_deviance(mean: Expr) -> Expr:
    """−2 ln of the likelihood ratio, if the off count has this mean."""
    return deviance(_ON, _THETA + _A * mean) + deviance(_OFF, mean)


def _written_out(best: Expr) -> Expr:
    return substitute(substitute(best, {_R: sqrt(_SQUARE)}), {_C: _LINEAR})


def _counts(random: Random) -> Values:
    counts = {each: random.randint(1, 40) for each in (_ON, _OFF)}
    return {**counts, _A: points.between(random, 0.1, 2), eps: points.between(random, 0.01, 0.4)}


def _significance(point: Values) -> refbelts.Significance:
    return refbelts.onoff_significance(point[_ON], point[_OFF], point[_A], digits=DIGITS)


def _end(name: str) -> points.Draw:
    def draw(random: Random) -> Values:
        point = _counts(random)
        ends = refbelts.onoff_interval(
            point[_ON],
            point[_OFF],
            point[_A],
            method="profile-likelihood",
            **points.level_arguments(point),
        )
        return {**point, _THETA: getattr(ends, name)}

    return draw


@claim(
    "onoff-profile-background",
    BEYOND,
    "For positive counts and any θ, the best fit to the off count's mean is "
    "B = [C + √(C² + 4a(1 + a)n_off·θ)]/[2a(1 + a)], "
    "with C = a(n_on + n_off) − (1 + a)θ",
    best=_BEST,
)
def best_background(p: Proof, best: Expr) -> None:
    p.unfold(deviance(_ON, _MEAN))
    linear = p.define("C stands for", eq(_C, _LINEAR))
    terms = (_A * (_ON - _OFF) - (1 + _A) * _THETA) ** 2, 4 * _A**2 * _ON * _OFF
    p.show("The discriminant is positive", gt(_SQUARE, 0), *terms, using=[linear])
    root = p.define("R is its square root", eq(_R, sqrt(_SQUARE)))
    p.show("R is positive", gt(_R, 0), using=[root])
    fit = p.define("B is the value claimed", eq(_B, best))
    rules = [fit, root, linear]

    def positive(
        text: str, mean: Expr, part: Expr, factor: Expr, signal: Expr, count: Expr
    ) -> Relation:
        """That `mean`, or (part + R)/factor, is positive. If part is not, then `signal` is."""
        goal = gt(mean, 0)
        with p.case(text, ge(part, 0)):
            one = p.show("That mean is positive", goal, part / factor, _R / factor, using=rules)
        with p.otherwise("Otherwise"):
            total = _A * (_ON + _OFF) / (1 + _A)
            with p.routine():
                p.show("θ has this sign", gt(signal, 0), total, -part / (1 + _A), using=[linear])
                p.show("The divisor below is positive", gt(_R - part, 0), _R, -part)
            quotient = 4 * _A * (1 + _A) * count * signal / (factor * (_R - part))
            other = p.show("That mean is positive", goal, quotient, using=rules)
        return p.join_cases(one, other)

    positive("For the off count's mean, the first case", _B, _C, 2 * _A * (1 + _A), _THETA, _OFF)
    part = _C + 2 * (1 + _A) * _THETA
    positive(
        "For the on count's mean, the first case",
        _THETA + _A * _B,
        part,
        2 * (1 + _A),
        -_THETA,
        _ON,
    )
    with p.suppose("At any mean B′ that the counts allow", gt(_THETA + _A * _MEAN, 0)):
        rate = 2 * (1 + _A - _A * _ON / (_THETA + _A * _MEAN) - _OFF / _MEAN)
        p.show(
            "The deviance has the derivative", eq(derivative(_onoff_deviance(_MEAN), _MEAN), rate)
        )
        terms = 2 * _A**2 * _ON / (_THETA + _A * _MEAN) ** 2, 2 * _OFF / _MEAN**2
        p.show("That derivative increases", gt(derivative(rate, _MEAN), 0), *terms)
    p.show("At B the derivative vanishes", eq(rate.subs(_MEAN, _B), 0), using=rules)
    p.fact(facts.CONVEX, "So B is the best fit")
    for name in ("lower", "upper"):
        text = f"As z², the deviance at the {name} limit of the method profile-likelihood"
        p.spot_check(
            text, _onoff_deviance(_written_out(best)), _end(name), PhiInverse(1 - eps / 2) ** 2
        )


_TOTAL = _ON + _OFF


@claim(
    "onoff-li-ma",
    BEYOND,
    "For positive counts, the profile deviance is 0 at θ = n_on − a·n_off, and at θ = 0 is the "
    "square of Eq. 17 of Li and Ma (1983)",
    square=2 * _ON * log((1 + _A) / _A * _ON / _TOTAL) + 2 * _OFF * log((1 + _A) * _OFF / _TOTAL),
)
def li_and_ma(p: Proof, square: Expr) -> None:
    p.use(best_background)
    perfect = substitute(_onoff_deviance(_OFF), {_THETA: _ON - _A * _OFF})
    p.show("There B = n_off fits both counts exactly", eq(perfect, 0))
    pooled = _TOTAL / (1 + _A)
    with p.suppose("At θ = 0", eq(_THETA, 0)) as null:
        p.show("The discriminant is positive", gt(_written_out(_SQUARE), 0), using=[null])
        p.show("The best fit is", eq(_written_out(_BEST), pooled), using=[null])
    p.show("Its deviance", eq(substitute(_onoff_deviance(pooled), {_THETA: S.Zero}), square))
    p.spot_check(
        "The size of z_likelihood_ratio, from onoff_significance,",
        sqrt(square),
        _counts,
        lambda v: abs(number(_significance(v).z_likelihood_ratio)),
    )
