"""The trapezoidal rule holds Arb's integrals, at so few bits that a missing error term shows."""

import pytest
from flint import acb, arb
from gmpy2 import mpq, mpz
from hypothesis import given
from hypothesis import strategies as st

from refbelts._numerics.ball import Ball
from refbelts._numerics.contour import Factor
from refbelts._numerics.elementary import fixed_exp, fixed_log
from refbelts._numerics.trapezoid import trapezoid_moments
from tests.support import oracle

#: A drift, and each factor's ρ and κ.
INTEGRANDS = {
    "normal": (0.5, [(2000, -1 / 64), (1, 0.25)]),
    "pole-on-the-right": (-1, [(10**6, -1 / 2048), (mpq(1111, 3), 1 / 32), (1, -0.25)]),
    "power-law": (0.25, [(10**4, -1 / 2048), (mpq(409, 9), 0.125), (1, 0.25)]),
}


def moments(drift, factors, prec):
    return trapezoid_moments(
        Ball.of(drift, 300), [Factor(mpq(rho), Ball.of(k, 300)) for rho, k in factors], prec
    )


@pytest.mark.parametrize("name", INTEGRANDS)
def test_each_moment_holds_arbs_integral_and_is_sharp(name):
    drift, factors = INTEGRANDS[name]

    def integrand(power):
        def at(t, analytic):
            w = acb(0, 1) * t
            logs = (oracle.ball(mpq(r)) * (k * w - (1 + k * w).log(analytic)) for r, k in factors)
            return w**power * (drift * w + sum(logs)).exp()

        return at

    with oracle.precision(100):
        # Past t = 200 each integrand is below 1e-55.
        truths = [acb.integral(integrand(m), 0, 200).real / arb.pi() for m in range(3)]
        for prec in (24, 40, 70):
            for ours, truth in zip(moments(drift, factors, prec), truths, strict=True):
                assert oracle.holds(ours, truth)
                assert ours.error.magnitude < 4 - prec


def test_an_integrand_that_falls_slowly_is_left_to_taylor_steps():
    assert moments(0.5, [(10**4, -1e-3), (5, 0.4), (1, 0.25)], 70) is None


@given(st.integers(-(2**50), 2**50), st.integers(-(2**36), 0))
def test_the_fixed_point_kernels_keep_their_error_bounds(u, real):
    unit = arb(2) ** 30
    with oracle.precision(200):
        for ours, truth, units in (
            (fixed_log(mpz(u), 30), acb(1, u / unit).log(), 2),
            (fixed_exp(mpz(real), mpz(u), 30), acb(real / unit, u / unit).exp(), 6),
        ):
            for part, exact in zip(ours, (truth.real, truth.imag), strict=True):
                assert abs(int(part) - exact * unit) < units
