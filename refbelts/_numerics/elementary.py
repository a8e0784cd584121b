"""mpmath's exp, log, π and log-gamma on balls, and its complex exp and log in fixed point.

Its kernels take their precision as an argument, so no context is involved. Each is run with
spare bits and trusted only to the ball's precision.
"""

import os
import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from gmpy2 import fac, isqrt, mpq, mpz
from mpmath import libmp
from mpmath.libmp import gammazeta, libelefun

from refbelts._numerics.ball import Ball, Undecided, require

_SPARE_BITS = 12
# From mpmath 1.4 on this is called mpf_ln. `libmp` itself exports neither that nor, from 1.5 on,
# mpf_loggamma and mpf_cos_sin.
_mpf_ln = getattr(libelefun, "mpf_ln", None) or libelefun.mpf_log

# mpmath stores a cached constant and its precision in two steps, so a second thread can read
# ln 2 or π at the wrong scale. Its kernels therefore run one at a time.
_kernel_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_kernel_lock.acquire,
        after_in_parent=_kernel_lock.release,
        after_in_child=_kernel_lock.release,
    )


def _run(kernel: Callable[..., Any], prec: int, *arguments: Any) -> Ball:
    working = prec + _SPARE_BITS
    with _kernel_lock:
        negative, man, exp, length = kernel(*arguments, working)
    if not man:
        return Ball.of(0, prec)
    shift = working - length
    man = mpz(-man if negative else man) << shift
    return Ball(man, mpz(1 << _SPARE_BITS), int(exp) - shift, prec)


def _ln(x: Any, prec: int) -> Any:
    """mpmath's log kernel, on the arguments for which it is accurate.

    It mistakes an x just above 1/4 for one just above 1 if x has more bits than the precision: at
    65 bits, ln(1/4 + 2^−202) comes out as 6e-61. No caller gives such an x, as a ball has at most
    its own precision in bits, and `fixed_log` takes logs of 1 or more.
    """
    _, _, exponent, length = x
    require(length <= prec or exponent + length > 0)
    return _mpf_ln(x, prec)


def exp(x: Ball) -> Ball:
    """e^x."""
    if x.is_zero:
        return Ball.of(1, x.prec)
    if x.rad and x.rad.bit_length() + x.exp > 0:
        return exp(x.low).hull(exp(x.high))
    centre = _run(libmp.mpf_exp, x.prec, libmp.from_man_exp(x.man, x.exp))
    if not x.rad:
        return centre
    # e^r − 1 ≤ r + r² for r ≤ 1.
    growth = x.rad + (x.rad * x.rad >> min(-x.exp, 2 * x.prec + 2)) + 1
    extra = ((centre.man + centre.rad) * growth >> min(-x.exp, 3 * x.prec + 4)) + 1
    return Ball(centre.man, centre.rad + extra, centre.exp, x.prec)


def log(x: Ball) -> Ball:
    """ln x."""
    if x.sign <= 0:
        raise Undecided
    centre = _run(_ln, x.prec, libmp.from_man_exp(x.man, x.exp))
    if not x.rad:
        return centre
    return centre + Ball(mpz(0), (x.rad << x.prec) // (x.man - x.rad) + 1, -x.prec, x.prec)


def sqrt(x: Ball) -> Ball:
    """√x."""
    if x.is_zero:
        return x
    if x.sign <= 0:
        raise Undecided
    shift = 2 * x.prec + x.exp % 2
    root = isqrt(x.man << shift)
    return Ball(root, (x.rad << shift) // root + 2, (x.exp - shift) // 2, x.prec)


@lru_cache(maxsize=64)
def pi(prec: int) -> Ball:
    """π."""
    return _run(libmp.mpf_pi, prec)


@lru_cache(maxsize=1024)
def log_gamma(a: mpq, prec: int) -> Ball:
    """ln Γ(a) for a rational a > 0, to about `prec` bits of max(1, |ln Γ(a)|)."""
    require(a > 0)
    # Below about `prec`, Stirling's series does not converge and factorials are cheap.
    if a.denominator == 1 and a < 4 * prec:
        return log(Ball.of(fac(a.numerator - 1), prec))
    if a.denominator == 2 and a < 4 * prec:
        k = a.numerator // 2
        return log(sqrt(pi(prec)) * mpq(fac(2 * k), fac(k) * 4**k))
    if a < 3:
        # Shifted clear of the pole at 0 and of the zeros of ln Γ at 1 and 2.
        return log_gamma(a + 3, prec) - log(Ball.of(a * (a + 1) * (a + 2), prec))
    x = Ball.of(a, prec)
    centre = _run(gammazeta.mpf_loggamma, prec, libmp.from_man_exp(x.man, x.exp))
    # The derivative ψ(x) lies between 0 and ln x, which is below the magnitude.
    return centre + x.error * x.magnitude


def fixed_log(u: mpz, bits: int) -> tuple[mpz, mpz]:
    """The real and the imaginary part of ln(1 + iu), for |u| < 2^256.

    All numbers are in units of 2^−bits, and each part is within 2 units.
    """
    require(u.bit_length() <= bits + 256)
    working = bits + _SPARE_BITS + 10
    square = libmp.from_man_exp(u * u + (mpz(1) << 2 * bits), -2 * bits)
    with _kernel_lock:
        double = _ln(square, working)
        angle = libmp.mpf_atan(libmp.from_man_exp(u, -bits), working)
    return _to_fixed(double, bits - 1), _to_fixed(angle, bits)


def fixed_exp(real: mpz, imag: mpz, bits: int) -> tuple[mpz, mpz]:
    """Both parts of e^(real + i·imag) for real ≤ 0, in those units and each within 6 of them."""
    require(real <= 0)
    working = bits + _SPARE_BITS + 2
    with _kernel_lock:
        modulus = _to_fixed(libmp.mpf_exp(libmp.from_man_exp(real, -bits), working), bits)
        cos, sin = libelefun.mpf_cos_sin(libmp.from_man_exp(imag, -bits), working)
    return modulus * _to_fixed(cos, bits) >> bits, modulus * _to_fixed(sin, bits) >> bits


def _to_fixed(value: Any, bits: int) -> mpz:
    negative, man, exp, length = value
    size = man << exp + bits if exp + bits >= 0 else man >> min(-exp - bits, length)
    return mpz(-size if negative else size)
