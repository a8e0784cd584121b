"""The regularised incomplete gamma functions, at any order.

Arb's own give wide balls near x = a, and can take seconds at an order of 200.
"""

from flint import acb, arb, ctx, fmpq

from refbelts._certify.balls import Real, is_zero, precision, size_bits
from refbelts._certify.quadrature import integral


def log_poisson(n: fmpq | int, mean: Real) -> arb:
    """ln(mean^n · e^−mean / n!), for mean > 0."""
    return arb(n) * arb(mean).log() - mean - arb(n + 1).lgamma()


def poisson_tails(n: int, mean: Real) -> tuple[arb, arb]:
    """The Poisson probabilities of at most n, and of more than n."""
    if n < 0:
        return arb(0), arb(1)
    more, at_most = gamma_tails(fmpq(n + 1), mean)
    return at_most, more


def gamma_tails(a: fmpq, x: Real) -> tuple[arb, arb]:
    """P(a, x) and Q(a, x). The one on the far side of x from a is computed directly."""
    if is_zero(x):
        return arb(0), arb(1)
    bits = ctx.prec
    with precision(bits + size_bits(a, x) + 16):
        ball = arb(x)
        if not ball > 0:
            return arb(0).union(1), arb(0).union(1)
        middle = ball.mid()
        side = -1 if middle < a - 1 else 1
        # A series has about √(a·bits) terms, and the quadrature some multiple of bits.
        if a > bits * bits:
            far = _integrated(a, middle, side, bits)
        elif side < 0:
            far = _lower_series(a, middle, bits)
        elif a.q == 1 or middle > bits:
            far = _upper_series(a, middle, bits)
        else:
            # Q is about a·e^−x at the least, so 1 − P cancels at most this many bits.
            lost = 2 * int(float(middle)) + size_bits(1 / a)
            with precision(ctx.prec + lost):
                far = 1 - _lower_series(a, middle, bits + lost)
        # By the mean value theorem, from the midpoint to anywhere in the ball.
        far += arb(0, 1) * ball.rad() * log_poisson(a - 1, ball).exp()
        return (far, 1 - far) if side < 0 else (1 - far, far)


def _lower_series(a: fmpq, x: arb, bits: int) -> arb:
    """P = p_x(a) · Σ x^k / ((a + 1)···(a + k)), whose remainder is below a geometric series."""
    total, term, order, small = arb(0), arb(1), arb(a), arb(2) ** -bits
    while term > small or not order > x:
        total += term
        order += 1
        term = term * x / order
    return (total + (term / (1 - x / (order + 1))).union(0)) * log_poisson(a, x).exp()


def _upper_series(a: fmpq, x: arb, bits: int) -> arb:
    """Q = p_x(a − 1) · Σ (a − 1)···(a − k) / x^k, by parts, for x ≥ a − 1.

    It ends if a is whole, and otherwise its least term is below 2^−bits as x > bits.
    """
    total, term, order, small = arb(0), arb(1), arb(a - 1), arb(2) ** -bits
    while abs(term) > small:
        total += term
        term = term * order / x
        order -= 1
    # Γ(s + 1, x) ≤ x^s e^−x / (1 − max(s, 0)/x).
    rest = term / (1 - order.max(0) / x)
    return (total + rest.union(0)) * log_poisson(a - 1, x).exp()


def _integrated(a: fmpq, x: arb, side: int, bits: int) -> arb:
    """The integral of the gamma density from x outwards, by Arb's rigorous quadrature.

    With y = x(1 + u), the density over its value at x is exp((n − x)u + n(ln(1 + u) − u)).
    """
    n = arb(a - 1)
    slope = n - x
    unit = (side / (abs(slope) + n.sqrt())).mid()

    def exponent(u: arb) -> arb:
        return n * u.log1p() - x * u

    def integrand(v: acb) -> acb:
        u = v * unit
        size = u.abs_upper()
        if not size < 0.875:
            return acb(arb.nan())
        if u.rad() > size * 1e-9:
            # On a wide ball the two terms of ln(1 + u) − u would not cancel. Its series is
            # −u²/2 + u³/3 + R, with |R| ≤ |u|⁴/(4(1 − |u|)).
            rest = arb(0, 1) * size * size / (4 * (1 - size))
            log_minus_linear = u * u * (u / 3 - 0.5 + acb(rest, rest))
        else:
            log_minus_linear = u.log1p() - u
        return (slope * u + n * log_minus_linear).exp()

    stop = 4
    while exponent(stop * unit) > -0.7 * bits:
        stop += stop // 4
    body = integral(integrand, arb(0), arb(stop), bits) * abs(unit)
    # The exponent is concave, so past the cut it lies below its tangent.
    cut = stop * unit
    rest = exponent(cut).exp() / abs(n / (1 + cut) - x)
    return (body + rest.union(0)) * x * log_poisson(a - 1, x).exp()
