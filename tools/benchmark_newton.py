"""The least work that gives the shortest interval's digits: bare Newton steps in Arb.

It starts from the same seed in doubles as refbelts does. It reads no input, checks no error and
rounds nothing, so its digits are only probably right.
"""

from flint import arb, ctx
from gmpy2 import mpq

from refbelts._inputs.level import read_level
from refbelts._posteriors.poisson_seed import PoissonSeed

LEVEL = read_level("0.9")


def bare_newton(n: int, background: float, digits: int) -> tuple[arb, arb]:
    """Both ends at 90%."""
    lower, upper = map(float, PoissonSeed(LEVEL, n, mpq(background)).shortest())
    with ctx.workprec(int(3.33 * digits) + 30):
        b, a = arb(repr(background)), arb(n + 1)
        whole, factorial = b.gamma_upper(a, regularized=1), a.lgamma()
        low, high = b + lower, b + upper
        # Each step doubles the 14 digits of the seed.
        for _ in range(((digits + 5) // 14).bit_length()):
            right = (n * high.log() - high - factorial).exp()
            missing = high.gamma_upper(a, regularized=1) - whole / 10
            if lower:
                left = (n * low.log() - low - factorial).exp()
                missing += whole - low.gamma_upper(a, regularized=1)
                rise, fall = n / low - 1, n / high - 1
                passed = (right - left + fall * missing) / (rise - fall)
                low, missing = (low + passed / left).mid(), missing + passed
            high = (high + missing / right).mid()
        return low - b if lower else arb(0), high - b
