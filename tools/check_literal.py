"""Check `refbelts.literal` against every golden case of the paper's quantities, at 50 digits.

    python tools/check_literal.py                 # all the suites
    python tools/check_literal.py gamma-tails     # some of them

It lists each case that is off by more than two units of the last digit, raises, or takes more than
30 s of processor time. The exit status is 1 if there is any.
"""

import sys
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from refbelts import golden, literal

DIGITS, MOST_SECONDS = 50, 30


def _upper(cdf: Callable[..., Any]) -> Callable[..., Sequence[mpf]]:
    return lambda *given: (0, literal.upper_limit(cdf(*given[:-1]), given[-1]))


def _upper_cl(cl: str) -> Fraction:
    return 1 - (1 - Fraction(cl)) * 4 / 5


def _events_conservative(ratios: list[str], b: str, cl: str) -> Sequence[mpf]:
    lower, upper = literal.event_interval(ratios, b, cl)
    raised = literal.upper_limit(literal.event_posterior_cdf(ratios, b), _upper_cl(cl))
    return lower, max(upper, raised)


def _gaussian_posterior(x: str, theta: str) -> Sequence[mpf]:
    with mp.extradps(5):
        sf = literal.normal_cdf(Fraction(x) - Fraction(theta)) / literal.normal_cdf(x)
    return literal.gaussian_posterior(x)(theta), literal.gaussian_posterior_cdf(x)(theta), sf


def _poisson_posterior(n: str, b: str, theta: str) -> Sequence[mpf]:
    with mp.extradps(5):
        mean = Fraction(b) + Fraction(theta)
        sf = literal.poisson_marginal(n, mean) / literal.poisson_marginal(n, b)
    return literal.poisson_posterior(n, b)(theta), literal.poisson_posterior_cdf(n, b)(theta), sf


def _event_posterior(ratios: list[str], b: str, theta: str) -> Sequence[mpf]:
    parts = literal.event_posterior, literal.event_posterior_cdf, literal.event_posterior_sf
    return [part(ratios, b)(theta) for part in parts]


#: Each suite's outputs, from its inputs in order.
SUITES: dict[str, Callable[..., Sequence[mpf]]] = {
    "gaussian-shortest": literal.gaussian_interval,
    "gaussian-upper": _upper(literal.gaussian_posterior_cdf),
    "gaussian-conservative": literal.gaussian_conservative_interval,
    "gaussian-posterior": _gaussian_posterior,
    "poisson-shortest": literal.poisson_interval,
    "poisson-upper": _upper(literal.poisson_posterior_cdf),
    "poisson-conservative": lambda n, b, cl: literal.poisson_conservative_interval(
        n, b, cl, _upper_cl(cl)
    ),
    "poisson-posterior": _poisson_posterior,
    "events-shortest": literal.event_interval,
    "events-upper": _upper(literal.event_posterior_cdf),
    "events-conservative": _events_conservative,
    "events-posterior": _event_posterior,
    "gamma-tails": lambda a, x: (literal.gamma_p(a, x), literal.gamma_q(a, x)),
    "normal-ppf": lambda p: [literal.normal_ppf(p)],
    "c-nm": lambda ratios, m: [literal.c_nm(ratios, m)],
}


def units_off(suite: str, case: golden.Case) -> float:
    """The largest error of a case's outputs, in units of the last digit."""
    with mp.workdps(DIGITS):
        values = SUITES[suite](*case.inputs.values())
    errors = []
    with mp.workdps(DIGITS + 60):
        for value, text in zip(values, case.expected.values(), strict=True):
            right = mpf(text)
            if right:
                unit = 10 ** (mp.floor(mp.log10(abs(right))) + 1 - DIGITS)
                errors.append(abs(value - right) / unit)
            else:
                errors.append(mp.inf if value else 0)
    return float(max(errors))


def main(suites: Sequence[str]) -> int:
    """Print a line for each suite, and one for each failure."""
    total = failed = 0
    for suite in suites or SUITES:
        worst, times = 0.0, []
        for case in golden.cases(suite):
            start = time.process_time()
            try:
                error = units_off(suite, case)
            except ArithmeticError as cause:
                error = float("inf")
                print(f"{case.id}: {cause!r}")
            times.append(time.process_time() - start)
            worst = max(worst, error)
            if not error <= 2 or times[-1] > MOST_SECONDS:
                failed += 1
                print(f"FAILED {case.id}: {error:.2g} units off in {times[-1]:.1f} s", flush=True)
        total += len(times)
        slow = sum(seconds > 2 for seconds in times)
        print(
            f"{suite}: {len(times)} cases, at most {worst:.2g} units off; "
            f"{sum(times):.0f} s in all, {slow} over 2 s, at most {max(times):.1f} s",
            flush=True,
        )
    print(f"{total - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
