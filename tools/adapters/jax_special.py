"""JAX's incomplete gamma functions and normal quantile, compiled for doubles on the CPU."""

import jax
from jax.scipy import special

jax.config.update("jax_enable_x64", True)
_tails = jax.jit(lambda a, x: (special.gammainc(a, x), special.gammaincc(a, x)))
_ndtri = jax.jit(special.ndtri)


def gamma(a, x):
    return [float(tail) for tail in _tails(a, x)]


def ppf(p):
    return float(_ndtri(p))


# The first call compiles, which should not count against a case's time.
gamma(1.0, 1.0)
ppf(0.5)
