"""Arb's rigorous quadrature, made safe to interrupt."""

from collections.abc import Callable

from flint import acb, arb


def integral(f: Callable[[acb], acb], start: arb, stop: arb, bits: int) -> arb:
    """`complex_integral`, for an f that is real on the real axis."""
    return complex_integral(f, start, stop, bits).real


def complex_integral(f: Callable[[acb], acb], start: arb, stop: arb, bits: int) -> acb:
    """The integral of f, to about 2^−bits. f must give NaN on a ball where it is not analytic."""
    raised: list[BaseException] = []

    def guarded(z: acb, analytic: bool) -> acb:
        # python-flint would go on calling with the exception pending, then raise SystemError.
        try:
            return acb(0) if raised else f(z)
        except BaseException as error:
            raised.append(error)
            return acb(0)

    goal = arb(2) ** -bits
    try:
        result = acb.integral(guarded, start, stop, rel_tol=goal, abs_tol=goal)
    except SystemError as error:
        # An interrupt that came while Arb itself was at work.
        cause: BaseException = error
        while cause.__cause__:
            cause = cause.__cause__
        raise cause from None
    if raised:
        raise raised[0]
    return result
