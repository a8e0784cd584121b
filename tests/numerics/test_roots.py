"""A bad start, a wrong slope or a vague function may leave a root undecided, and never lose it."""

import random
from contextlib import suppress

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.elementary import exp, log
from refbelts._numerics.roots import enclose, newton, solve
from tests.support import oracle

#: Each function's root is at 7/3.
FUNCTIONS = {
    "cubic": lambda x: x * x * x - mpq(343, 27),
    "log": lambda x: log(x * 3 / 7),
    "steep": lambda x: exp(x * 9 - 21) - 1,
    "with another root below 0": lambda x: (x - mpq(7, 3)) * (x + mpq(1, 9)) * (x + mpq(1, 5)),
}


def holds_the_root(x):
    low, _, high = oracle.members(x)
    return low <= mpq(7, 3) <= high


@pytest.mark.parametrize("name", FUNCTIONS)
def test_enclose_contains_the_root_however_poor_the_start_and_the_derivative(name):
    rng, decided = random.Random(name), 0
    for _ in range(200):
        prec, noise = rng.choice([8, 12, 20, 53]), Ball.of(2 ** -rng.uniform(0, 30), 8)
        near = Ball.of(7 / 3 * (1 + rng.uniform(-1, 1) * 2 ** -rng.uniform(0, 20)), prec).mid
        slope = Ball.of(2 ** rng.uniform(-2, 14), prec)
        shift = noise * rng.choice([-1, 1]) + noise.symmetric_hull

        def function(x, shift=shift, slope=slope):
            assert x.sign > 0
            return FUNCTIONS[name](x) + shift, slope

        with suppress(Undecided):
            assert holds_the_root(enclose(function, near))
            decided += 1
    assert 30 < decided < 190


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("prec", [20, 100])
def test_a_root_is_found_from_afar_to_nearly_every_bit(name, prec):
    for start in (0.5, 2, 40):
        root = solve(FUNCTIONS[name], Ball.of(start, prec))
        assert holds_the_root(root)
        assert root.accuracy > prec - 12


@pytest.mark.parametrize("constant", [-1, 1])
def test_a_function_with_no_root_is_undecided(constant):
    with pytest.raises(Undecided):
        enclose(lambda x: (Ball.of(constant, 30), Ball.of(10**6, 30)), Ball.of(1, 30))


@pytest.mark.parametrize("bits", [1, 12, 50])
@pytest.mark.parametrize("power", [2, 9, -3])
def test_a_newton_step_holds_the_root_or_is_undecided(power, bits):
    def raised(x, k):
        return x**k if k >= 0 else 1 / x**-k

    decided = 0
    for hundredths in range(1, 400):
        near = Ball.of(hundredths / 100, 60)
        try:
            root = newton(
                lambda x: raised(x, power) - 2, lambda x: raised(x, power - 1) * power, near, bits
            )
        except Undecided:
            continue
        decided += 1
        assert root.accuracy >= bits
        with oracle.precision(200):
            assert oracle.holds(root, arb(2) ** (arb(1) / power))
    assert decided >= 3
