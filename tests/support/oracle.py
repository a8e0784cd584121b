"""The definitions, written on Arb, and ways to compare our results with them."""

import math
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

from flint import acb, arb, arb_poly, arb_series, ctx, fmpq
from gmpy2 import mpq, mpz

from refbelts._numerics.ball import Ball, Undecided


def ball(value):
    """An exact input, an mpf or one of our balls' centres, as an Arb ball."""
    if isinstance(value, arb):
        return value
    if hasattr(type(value), "man_exp"):
        man, exp = value.man_exp
        return arb((int(-abs(man) if value < 0 else abs(man)), int(exp)))
    exact = Fraction(Decimal(str(value))) if isinstance(value, float | str) else value
    return arb(fmpq(int(exact.numerator), int(exact.denominator)))


def precision(bits):
    return ctx.workprec(bits)


def ends(interval):
    record = interval.to_dict()
    return Decimal(record["lower"]), Decimal(record["upper"])


def floats(interval):
    return tuple(map(float, interval))


def bracket(decimal):
    """The two rounding boundaries about a Decimal."""
    half = Fraction(10) ** decimal.as_tuple().exponent / 2
    return ball(Fraction(decimal) - half), ball(Fraction(decimal) + half)


def is_rounded(result, truth, digits):
    """Whether the mpf `result` is within half a unit of its last digit of the ball `truth`."""
    if truth.is_zero():
        return result == 0
    decades = (abs(truth).log() / arb(10).log() + arb(2) ** -200).floor()
    return abs(ball(result) - truth) < arb(10) ** (decades - digits + 1) * 0.5000001


def holds(ours, truth):
    """Whether one of our balls contains a much tighter Arb ball."""
    centre, radius = arb((int(ours.man), ours.exp)), arb((int(ours.rad), ours.exp))
    return abs(centre - truth) <= radius or (not ours.rad and centre.overlaps(truth))


def members(x):
    """The two ends and the centre of one of our balls, as rationals."""
    return [(x.man + k * x.rad) * mpq(2) ** x.exp for k in (-1, 0, 1)]


def wide(rng, value, prec):
    """A ball near `value` of any width: exact, a few units, or up to nearly its own size."""
    x = Ball.of(value, prec)
    spare = max(prec - x.man.bit_length(), 0)
    man = x.man << spare
    radius = rng.choice([0, rng.randint(1, 3), int(abs(man) * mpq(2 ** -rng.uniform(0.1, 9)))])
    return Ball(man, mpz(radius), x.exp - spare, prec)


def blurred(rng, x, bits):
    """A wider ball with `x` at its very edge, to catch whatever takes a centre for a value."""
    slack = x.symmetric_hull.high.scaled(-bits)
    return x + slack * rng.choice([-1, 1]) + slack.symmetric_hull


def assert_encloses(ours, truth, x):
    """Each ball of `ours(x)` holds that of `truth` all over x. False if `ours` is undecided."""
    try:
        results = ours(x)
    except Undecided:
        return False
    for member in set(members(x)):
        rights = truth(member)
        pairs = (
            [(results, rights)] if isinstance(results, Ball) else zip(results, rights, strict=True)
        )
        for place, (result, right) in enumerate(pairs):
            assert holds(result, right), f"result {place} of {x!r} misses {right} at {member}"
    return True


def assert_describes(posterior, model, x):
    """The same for all that a posterior says of a point, against one of the models below."""

    def truth(theta):
        at = ball(theta)
        density, above = model.pdf(at), model.sf(at)
        return density, 1 - above, above, density, model.dlogpdf(at)

    return assert_encloses(
        lambda x: (*posterior.evaluate(x), posterior.pdf(x), posterior.dlogpdf(x)), truth, x
    )


def keep_guard_bits(monkeypatch, *modules):
    """Keep these modules' fixed-point results whole, since rounding them would hide a bad bound."""

    class Unrounded(Ball):
        def __init__(self, man, rad, exp, prec):
            super().__init__(man, rad, exp, prec + 400)

    for module in modules:
        monkeypatch.setattr(module, "Ball", Unrounded)


def radius(ours):
    return arb((int(ours.rad), ours.exp))


def product_worst_case(factors, shift):
    """The most units that a product of linear factors, taken in turn, can be out by in all.

    Each factor may be out by the polynomial `shift`, and each coefficient of each step by a unit.
    """

    def norm(*parts):
        return sum(map(abs, math.prod(parts, start=arb_poly([1])).coeffs()))

    factors = [arb_poly(list(map(ball, factor))) for factor in factors]
    return sum(
        (k + 2) * norm(*factors[k + 1 :]) + norm(arb_poly(shift), *factors[:k], *factors[k + 1 :])
        for k in range(len(factors))
    )


def gamma_pdf(a, x):
    a, x = ball(a), ball(x)
    return x ** (a - 1) * (-x - a.lgamma()).exp()


def gamma_tails(a, x):
    """P and Q. Arb's own functions give wide balls near x = a, so there the series is summed."""
    exact = a, x
    a, x = map(ball, exact)
    if x.is_zero():
        return arb(0), arb(1)
    if x > 3 * a + ctx.prec:
        upper = x.gamma_upper(a, regularized=1)
        if upper.rel_accuracy_bits() > ctx.prec // 2:
            return 1 - upper, upper
    with precision(ctx.prec + (int(2 * float(x - a)) if x > a else 0)):
        a, x = map(ball, exact)
        total = term = arb(1)
        k, small = a, arb(2) ** -ctx.prec
        while not (k > x and term < small * total):
            k += 1
            term *= x / k
            total += term
        total += arb(0, (term * x / (k + 1 - x)).upper())
        lower = total * (a * x.log() - x - (a + 1).lgamma()).exp()
        return lower, 1 - lower


def gamma_p(a, x):
    return gamma_tails(a, x)[0]


def gamma_q(a, x):
    return gamma_tails(a, x)[1]


def gamma_mass(a, start, stop):
    """The gamma density's integral by Arb's rigorous quadrature, for orders past its reach."""
    a, start, stop = ball(a), ball(start), ball(stop)
    n, width = a - 1, (a - 1).sqrt().mid()

    def density(z, analytic):
        # n (ln(1 + y) − y), as a series with a bounded remainder, so that nothing cancels.
        y = z * width / n
        if not abs(y) < 0.01:
            return acb("nan")
        terms = 4 + int(300 / max(float((n.log() / 2).mid()) - 5, 1))
        rest = (abs(y).upper() ** terms * 2 * n).upper()
        series = sum(-((-y) ** k) / k for k in range(2, terms))
        return (n * series + acb(arb(0, rest), arb(0, rest))).exp()

    tolerance = arb(2) ** -260
    area = acb.integral(
        density, (start - n) / width, (stop - n) / width, rel_tol=tolerance, abs_tol=tolerance
    )
    return area.real * width * (n * n.log() - n - a.lgamma()).exp()


def normal_cdf(x):
    x = ball(x)
    if x < -1e10:
        return (x * x / 2).gamma_upper(0.5, regularized=1) / 2
    return (-x / arb(2).sqrt()).erfc() / 2


class Poisson:
    def __init__(self, n, b):
        self.n, self.b = n, ball(b)

    def height(self, theta):
        return (self.b + theta) ** self.n * (-ball(theta)).exp()

    def pdf(self, theta):
        return gamma_pdf(self.n + 1, self.b + theta) / gamma_q(self.n + 1, self.b)

    def dlogpdf(self, theta):
        return self.n / (self.b + theta) - 1

    def moments(self):
        return Uncertain(self.n, (self.b, 0), 0).moments()

    def sf(self, theta):
        return gamma_q(self.n + 1, self.b + theta) / gamma_q(self.n + 1, self.b)


class Gaussian:
    def __init__(self, x):
        self.x = ball(x)

    def height(self, theta):
        return (-(self.x - theta) * (self.x - theta) / 2).exp()

    def pdf(self, theta):
        return self.height(theta) / (2 * arb.pi()).sqrt() / normal_cdf(self.x)

    def dlogpdf(self, theta):
        return self.x - theta

    def moments(self):
        mean = self.x + self.pdf(arb(0))
        return mean, 1 + self.x * mean

    def sf(self, theta):
        return normal_cdf(self.x - theta) / normal_cdf(self.x)


class Events:
    """e^(−θ) Π (b + θ r), whose integral from θ is e^(−θ) times the sum of all derivatives."""

    def __init__(self, ratios, b):
        factors = [arb_poly([0, 1] if r == math.inf else [ball(b), ball(r)]) for r in ratios]
        factors = factors or [arb_poly([1])]
        while len(factors) > 1:
            pairs = zip(factors[::2], [*factors[1::2], 1], strict=False)
            factors = [left * right for left, right in pairs]
        self.product = factors[0]
        summed, carry = [], arb(0)
        for k, coefficient in reversed(list(enumerate(self.product.coeffs()))):
            carry = coefficient + (k + 1) * carry
            summed.append(carry)
        self.summed = arb_poly(summed[::-1])

    def height(self, theta):
        return self.product(ball(theta)) * (-ball(theta)).exp()

    def pdf(self, theta):
        return self.height(theta) / self.summed(arb(0))

    def dlogpdf(self, theta):
        return self.product.derivative()(ball(theta)) / self.product(ball(theta)) - 1

    def moments(self):
        terms = list(enumerate(self.product.coeffs()))
        return [sum(c * arb.fac_ui(k + m) for k, c in terms) / self.summed(arb(0)) for m in (1, 2)]

    def sf(self, theta):
        return self.summed(ball(theta)) * (-ball(theta)).exp() / self.summed(arb(0))


def count_masses(mean, scale, n):
    """Pr(0) ... Pr(n) for a Poisson count whose own mean has this mean, and variance mean·scale."""
    if not scale:
        return [(-ball(mean)).exp() * ball(mean) ** k / arb.fac_ui(k) for k in range(n + 1)]
    shape, share = ball(mean / scale), ball(scale / (1 + scale))
    masses = [(1 - share) ** shape]
    for k in range(n):
        masses.append(masses[-1] * (shape + k) * share / (k + 1))
    return masses


class Uncertain:
    """The tail is Pr(K + J ≤ n)/Pr(K ≤ n), and Arb takes its derivatives."""

    def __init__(self, n, background, variance):
        under, self.v = list(accumulate(count_masses(*background, n))), ball(variance)
        # Pr(J = j)/Pr(J = 0) is the j-th of these, times the j-th power of θ/(1 + vθ).
        kernel = accumulate(range(1, n + 1), lambda c, j: c * (1 + (j - 2) * self.v) / j, initial=1)
        self.sum = arb_poly([c * u / under[-1] for c, u in zip(kernel, under[::-1], strict=True)])

    def _series(self, theta):
        theta = arb_series([ball(theta), 1], prec=3)
        stretch = 1 + self.v * theta
        none = (-theta if self.v.is_zero() else stretch.log() * (1 - 1 / self.v)).exp()
        y, rate = theta / stretch, self.sum.derivative()
        step = arb_series([0, y[1], y[2]], prec=3)
        return none * (self.sum(y[0]) + step * (rate(y[0]) + step * rate.derivative()(y[0]) / 2))

    def sf(self, theta):
        return self._series(theta)[0]

    def pdf(self, theta):
        return -self._series(theta)[1]

    def dlogpdf(self, theta):
        series = self._series(theta)
        return 2 * series[2] / series[1]

    def moments(self):
        """The means of θ and θ², which are the integrals of the tail and of 2θ times it."""

        def integral(j, m):
            if self.v.is_zero():
                return arb.fac_ui(j + m)
            rest = 1 / self.v - 2 - m  # A beta integral.
            return arb.fac_ui(j + m) / rest.rising(j + m + 1) / self.v ** (j + m + 1)

        terms = list(enumerate(self.sum.coeffs()))
        return [(m + 1) * sum(c * integral(j, m) for j, c in terms) for m in (0, 1)]


def assert_shortest(model, interval, tail):
    """The rounding boxes of both ends hold the right mass, and densities that can be equal."""
    lower, upper = ends(interval)
    inner_upper, outer_upper = bracket(upper)
    if not lower:
        assert model.sf(outer_upper) < tail < model.sf(inner_upper)
        assert model.height(inner_upper) < model.height(arb(0)) or not (
            model.height(outer_upper) > model.height(arb(0))
        )
        return
    outer_lower, inner_lower = bracket(lower)
    assert 1 - model.sf(outer_lower) + model.sf(outer_upper) < tail
    assert 1 - model.sf(inner_lower) + model.sf(inner_upper) > tail
    assert model.height(outer_lower) < model.height(inner_upper)
    assert model.height(outer_upper) < model.height(inner_lower)
