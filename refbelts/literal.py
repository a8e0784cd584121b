"""Roe & Woodroofe, "Setting Confidence Belts" (arXiv:hep-ex/0007048), equation by equation.

Read this file beside the paper, before you port the method. It is plain mpmath at your `mp.dps`,
and stands alone. It promises no digits: each formula loses what its cancellations cost.

>>> from mpmath import mp, nstr
>>> with mp.workdps(30):
...     print(nstr(poisson_interval(0, "2.88", "0.9"), 20))
(0.0, 2.302585092994045684)

The names are the paper's, with ε = 1 − cl. What the paper writes as q(θ|n, x) is here a function
of what is given, which returns a function of θ. In the examples, ``mp`` is mpmath's context.
"""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

from mpmath import binomial, exp, factorial, fprod, fsum, inf, log, mp, mpf, pi, sqrt

__all__ = [
    "c_nm",
    "event_denominator",
    "event_interval",
    "event_likelihood",
    "event_marginal",
    "event_mode",
    "event_posterior",
    "event_posterior_cdf",
    "event_posterior_sf",
    "gamma_p",
    "gamma_q",
    "gaussian_conservative_interval",
    "gaussian_coverage_bound",
    "gaussian_d_one_sided",
    "gaussian_d_two_sided",
    "gaussian_interval",
    "gaussian_posterior",
    "gaussian_posterior_cdf",
    "gaussian_x0",
    "normal_cdf",
    "normal_pdf",
    "normal_ppf",
    "poisson_conservative_interval",
    "poisson_interval",
    "poisson_marginal",
    "poisson_pmf",
    "poisson_posterior",
    "poisson_posterior_cdf",
    "shortest_interval",
    "upper_limit",
]

Number: TypeAlias = mpf | int | float | str | Decimal | Fraction
Function: TypeAlias = Callable[[mpf], mpf]


# ---- Sec. 4.1: a measurement x = θ + Δ, with θ ≥ 0 and Δ normal (0, 1) ----


def normal_pdf(y: Number) -> mpf:
    """Eq. 1: φ(y). The density of x is φ(x − θ).

    Parameters
    ----------
    y : number
        The argument.

    Returns
    -------
    mpf
        The standard normal density at y.

    Examples
    --------
    >>> mp.nstr(normal_pdf(0), 6)
    '0.398942'
    """
    return exp(-(_real(y) ** 2) / 2) / sqrt(2 * pi)


def normal_cdf(x: Number) -> mpf:
    """After Eq. 1: Φ(x), which is also the marginal density of x under the flat prior.

    Parameters
    ----------
    x : number
        The argument.

    Returns
    -------
    mpf
        The standard normal distribution function at x.

    Examples
    --------
    >>> mp.nstr(normal_cdf(1), 6)
    '0.841345'
    """
    return mp.ncdf(_real(x))


def normal_ppf(p: Number) -> mpf:
    """After Eq. 4: Φ⁻¹(p), found in the lower tail, where Φ keeps its digits.

    Parameters
    ----------
    p : number
        A probability strictly between 0 and 1.

    Returns
    -------
    mpf
        The x with Φ(x) = p.

    Examples
    --------
    >>> mp.nstr(normal_ppf(0.9), 6)
    '1.28155'
    """
    p = _probability("p", p)
    if p > 0.5:
        return -normal_ppf(1 - p)
    # The bracket comes from Φ(−t) ≤ ½ exp(−t²/2).
    return _bisect(lambda x: normal_cdf(x) > p, -sqrt(-2 * log(2 * p)), 0)


def gaussian_posterior(x: Number) -> Function:
    """Eq. 2: f(θ|x) = φ(x − θ)/Φ(x), for θ ≥ 0.

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.

    Returns
    -------
    callable
        The posterior density, as a function of θ.

    Examples
    --------
    >>> mp.nstr(gaussian_posterior(1)(2), 6)
    '0.2876'
    """
    return lambda theta: normal_pdf(_real(x) - _size("theta", theta)) / normal_cdf(x)


def gaussian_posterior_cdf(x: Number) -> Function:
    """Eq. 3: Prob{θ ≤ u|x}. A credible interval has 1 − ε more of it at u than at ℓ.

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.

    Returns
    -------
    callable
        The posterior distribution function, as a function of u.

    Examples
    --------
    >>> mp.nstr(gaussian_posterior_cdf(1)(2), 6)
    '0.811427'
    """
    return lambda u: 1 - normal_cdf(_real(x) - _size("theta", u)) / normal_cdf(x)


def gaussian_d_two_sided(x: Number, cl: Number) -> mpf:
    """Eq. 4: d = Φ⁻¹[½ + ½(1 − ε)Φ(x)], for which [x − d, x + d] holds 1 − ε if d ≤ x.

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The half-width d.

    Examples
    --------
    >>> mp.nstr(gaussian_d_two_sided(3, 0.9), 6)
    '1.63899'
    """
    return normal_ppf((1 + (1 - _epsilon(cl)) * normal_cdf(x)) / 2)


def gaussian_d_one_sided(x: Number, cl: Number) -> mpf:
    """Eq. 5: d = Φ⁻¹[1 − εΦ(x)], for which [0, x + d] holds 1 − ε.

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The distance d from x to the upper limit.

    Examples
    --------
    >>> mp.nstr(gaussian_d_one_sided(-1, 0.9), 6)
    '2.14778'
    """
    # Φ⁻¹(1 − p) = −Φ⁻¹(p), and 1 − εΦ(x) would round to 1 at a very negative x.
    return -normal_ppf(_epsilon(cl) * normal_cdf(x))


def gaussian_x0(cl: Number) -> mpf:
    """Eq. 6: x₀ = Φ⁻¹[1/(1 + ε)], where Eqs. 4 and 5 meet.

    Parameters
    ----------
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The x above which the interval is two-sided.

    Examples
    --------
    >>> mp.nstr(gaussian_x0(0.9), 6)
    '1.33518'
    """
    return normal_ppf(1 / (1 + _epsilon(cl)))


def gaussian_interval(x: Number, cl: Number) -> tuple[mpf, mpf]:
    """After Eq. 6: the shortest credible interval, [ℓ, u] = [max(x − d, 0), x + d].

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(gaussian_interval(2, 0.9), 6)
    '(0.447218, 3.55278)'
    """
    x = _real(x)
    d = gaussian_d_one_sided(x, cl) if x <= gaussian_x0(cl) else gaussian_d_two_sided(x, cl)
    return max(x - d, mpf(0)), x + d


# ---- Sec. 4.2: a Poisson count n of mean θ + b ----


def gamma_p(a: Number, y: Number) -> mpf:
    """Appendix: the integral of x^(a − 1) e^(−x)/Γ(a) from 0 to y. H_n(y) has a = n + 1.

    Parameters
    ----------
    a : number
        The shape parameter.
    y : number
        The limit of integration.

    Returns
    -------
    mpf
        The regularised lower incomplete gamma function P(a, y).

    Examples
    --------
    >>> mp.nstr(gamma_p(3, 2), 6)
    '0.323324'
    """
    return mp.gammainc(_size("a", a), 0, _size("y", y), regularized=True)


def gamma_q(a: Number, y: Number) -> mpf:
    """Eqs. 8 and 19: the same integral from y to ∞. A small one is lost in 1 − `gamma_p`.

    Parameters
    ----------
    a : number
        The shape parameter.
    y : number
        The limit of integration.

    Returns
    -------
    mpf
        The regularised upper incomplete gamma function Q(a, y).

    Examples
    --------
    >>> mp.nstr(gamma_q(3, 2), 6)
    '0.676676'
    """
    return mp.gammainc(_size("a", a), _size("y", y), inf, regularized=True)


def poisson_pmf(n: Number, mean: Number) -> mpf:
    """Eq. 7: p_λ(n) = e^(−λ) λ^n/n!.

    Parameters
    ----------
    n : int
        The observed count.
    mean : number
        The Poisson mean λ.

    Returns
    -------
    mpf
        The probability of exactly n events.

    Examples
    --------
    >>> mp.nstr(poisson_pmf(2, 3), 6)
    '0.224042'
    """
    n, mean = _count("n", n), _size("mean", mean)
    return exp(-mean) * mean**n / factorial(n)


def poisson_marginal(n: Number, background: Number) -> mpf:
    """Eq. 8: p(n) = P_b(n) = p_b(0) + ⋯ + p_b(n), which is a gamma tail.

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.

    Returns
    -------
    mpf
        The probability of at most n background events.

    Examples
    --------
    >>> mp.nstr(poisson_marginal(2, 3), 6)
    '0.42319'
    """
    return gamma_q(_count("n", n) + 1, _size("background", background))


def poisson_posterior(n: Number, background: Number) -> Function:
    """Eq. 9: p_b(θ|n) = p_(θ+b)(n)/P_b(n), for θ ≥ 0.

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior density, as a function of θ.

    Examples
    --------
    >>> mp.nstr(poisson_posterior(7, 3)(4), 6)
    '0.150798'
    """
    b, marginal = _real(background), poisson_marginal(n, background)
    return lambda theta: poisson_pmf(n, _size("theta", theta) + b) / marginal


def poisson_posterior_cdf(n: Number, background: Number) -> Function:
    """Eq. 10 with ℓ = 0: Prob{θ ≤ u|n} = [P_b(n) − P_(b+u)(n)]/P_b(n).

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior distribution function, as a function of u.

    Examples
    --------
    >>> mp.nstr(poisson_posterior_cdf(7, 3)(4), 6)
    '0.394073'
    """
    b, marginal = _real(background), poisson_marginal(n, background)
    return lambda u: (marginal - poisson_marginal(n, b + _size("theta", u))) / marginal


def poisson_interval(n: Number, background: Number, cl: Number) -> tuple[mpf, mpf]:
    """Eq. 11: the [ℓ, u] = {θ: p_b(θ|n) ≥ c} that holds 1 − ε, by the iteration of Sec. 6.

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(poisson_interval(0, 3, 0.9), 6)
    '(0.0, 2.30259)'
    """
    n, b = _count("n", n), _size("background", background)
    q, Q = poisson_posterior(n, b), poisson_posterior_cdf(n, b)
    return shortest_interval(q, Q, lambda: max(n - b, 0), cl)


# ---- Sec. 5: frequentist coverage, and the ad hoc changes that raise it ----


def gaussian_coverage_bound(cl: Number) -> mpf:
    """Eq. 12: `gaussian_interval` covers any θ with probability at least (1 − ε)/(1 + ε).

    Parameters
    ----------
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The lower bound on the coverage.

    Examples
    --------
    >>> mp.nstr(gaussian_coverage_bound(0.9), 6)
    '0.818182'
    """
    epsilon = _epsilon(cl)
    return (1 - epsilon) / (1 + epsilon)


def gaussian_conservative_interval(x: Number, cl: Number) -> tuple[mpf, mpf]:
    """After Eq. 12: [ℓ, u′], with u′(x) = max[u(x), x + Φ⁻¹(1 − ε/2)].

    Parameters
    ----------
    x : number
        The measurement, in units of its standard deviation.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(gaussian_conservative_interval(2, 0.9), 6)
    '(0.447218, 3.64485)'
    """
    lower, upper = gaussian_interval(x, cl)
    return lower, max(upper, _real(x) + normal_ppf(1 - _epsilon(cl) / 2))


def poisson_conservative_interval(
    n: Number, background: Number, cl: Number, upper_cl: Number
) -> tuple[mpf, mpf]:
    """Sec. 5.2: u is raised to the one-sided limit at `upper_cl`, the paper's 1 − ε′ = 0.92.

    Parameters
    ----------
    n : int
        The observed count.
    background : number
        The mean background count b.
    cl : number
        The level, 1 − ε.
    upper_cl : number
        The level of the one-sided limit, 1 − ε′.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(poisson_conservative_interval(0, 3, 0.9, 0.92), 6)
    '(0.0, 2.52573)'
    """
    lower, upper = poisson_interval(n, background, cl)
    return lower, max(upper, upper_limit(poisson_posterior_cdf(n, background), upper_cl))


# ---- Sec. 6: n events, each with a ratio r = g(x)/h(x) of signal to background density ----


def event_likelihood(ratios: Iterable[Number], background: Number) -> Function:
    """Eq. 13: f_θ(n, x) = e^(−b−θ) Π(b + θr)/n!, less the factor Πh(x), which always cancels.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The likelihood, as a function of θ.

    Examples
    --------
    >>> mp.nstr(event_likelihood([0.2, 5, 11], 1)(2), 6)
    '2.9391'
    """
    r, b = _events(ratios, background)

    def f(theta: Number) -> mpf:
        theta = _size("theta", theta)
        return exp(-(b + theta)) * fprod(b + theta * r_k for r_k in r) / factorial(len(r))

    return f


def event_marginal(ratios: Iterable[Number], background: Number) -> mpf:
    """Eq. 14: its divisor f(n, x), the integral of Eq. 13 over θ ≥ 0, which is e^(−b) D/n!.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    mpf
        The marginal density of the observation.

    Examples
    --------
    >>> mp.nstr(event_marginal([0.2, 5, 11], 1), 6)
    '12.2381'
    """
    # Erratum: the paper's integrand has e^(−b−θ) twice.
    r, b = _events(ratios, background)
    return exp(-b) * event_denominator(r, b) / factorial(len(r))


def c_nm(ratios: Iterable[Number], m: Number) -> mpf:
    """Eq. 15: C_(n,m), the mean over all choices of m of the n ratios of their product.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    m : int
        The number of ratios in each product.

    Returns
    -------
    mpf
        The mean product.

    Examples
    --------
    >>> mp.nstr(c_nm([0.2, 5, 11], 2), 6)
    '19.4'
    """
    r, m = _ratios(ratios), _count("m", m)
    if m > len(r):
        raise ValueError(f"m = {m} is more than the {len(r)} ratios")
    # The sum has binomial(n, m) terms, too many to list. So sums[j], the sum over all choices of
    # j ratios, takes in one event at a time: a choice either leaves that event out or has it.
    sums = [mpf(1)] + [mpf(0)] * m
    for r_k in r:
        for j in range(m, 0, -1):
            sums[j] += r_k * sums[j - 1]
    return sums[m] / binomial(len(r), m)


def event_posterior(ratios: Iterable[Number], background: Number) -> Function:
    """Eq. 16: q(θ|n, x) = e^(−θ) Π(b + θr)/D, for θ ≥ 0.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior density, as a function of θ.

    Examples
    --------
    >>> mp.nstr(event_posterior([0.2, 5, 11], 1)(2), 6)
    '0.240159'
    """
    r, b = _events(ratios, background)
    D = event_denominator(r, b)

    def q(theta: Number) -> mpf:
        theta = _size("theta", theta)
        return exp(-theta) * fprod(b + theta * r_k for r_k in r) / D

    return q


def event_denominator(ratios: Iterable[Number], background: Number) -> mpf:
    """Eq. 17: D = n! Σ_m C_(n,m) b^(n−m)/(n − m)!.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    mpf
        The posterior's normalising constant D.

    Examples
    --------
    >>> mp.nstr(event_denominator([0.2, 5, 11], 1), 6)
    '199.6'
    """
    r, b = _events(ratios, background)
    return factorial(len(r)) * fsum(_terms(r, b))


def _terms(r: list[mpf], b: mpf) -> list[mpf]:
    """The terms of that sum, for m = 0, …, n. Eqs. 19 and 20 use them as weights."""
    n = len(r)
    return [c_nm(r, m) * b ** (n - m) / factorial(n - m) for m in range(n + 1)]


def event_mode(ratios: Iterable[Number], background: Number) -> mpf:
    """Eq. 18: θ_max = Σ θ_max r/(b + θ_max r), by the EM iteration from θ = n.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    mpf
        The θ at which the posterior density is greatest.

    Examples
    --------
    >>> mp.nstr(event_mode([0.2, 5, 11], 1), 6)
    '2.17948'
    """
    r, b = _events(ratios, background)
    # Erratum: the paper tests the product of the ratios. The slope of ln q at 0 is Σ r/b − 1.
    if fsum(r) <= b * (1 + 2 * mp.eps):
        return mpf(0)
    theta = mpf(len(r))
    for _ in range(100_000):
        previous, theta = theta, fsum(theta * r_k / (b + theta * r_k) for r_k in r)
        if theta >= previous:  # It falls at every step, until the working digits are used up.
            return theta
    raise ArithmeticError("the EM iteration is too slow when the ratios sum to so nearly b")


def event_posterior_sf(ratios: Iterable[Number], background: Number) -> Function:
    """Eq. 19: 1 − Q(a|n, x), a weighted mean of the integrals of θ^m e^(−θ)/m! from a to ∞.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior probability of θ > a, as a function of a.

    Examples
    --------
    >>> mp.nstr(event_posterior_sf([0.2, 5, 11], 1)(2), 6)
    '0.711663'
    """
    terms = _terms(*_events(ratios, background))
    return lambda a: fsum(term * gamma_q(m + 1, a) for m, term in enumerate(terms)) / fsum(terms)


def event_posterior_cdf(ratios: Iterable[Number], background: Number) -> Function:
    """Eq. 20: Q(a|n, x), with each of those integrals written as e^(−a) Σ_(l≤m) a^l/l!.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.

    Returns
    -------
    callable
        The posterior probability of θ ≤ a, as a function of a.

    Examples
    --------
    >>> mp.nstr(event_posterior_cdf([0.2, 5, 11], 1)(2), 6)
    '0.288337'
    """
    terms = _terms(*_events(ratios, background))

    def Q(a: Number) -> mpf:
        a = _size("theta", a)
        inner_sums = accumulate(a**k / factorial(k) for k in range(len(terms)))
        return 1 - exp(-a) * mp.fdot(terms, inner_sums) / fsum(terms)

    return Q


def upper_limit(Q: Function, cl: Number) -> mpf:
    """After Eq. 20, step 1: the z with Q(z) = 1 − ε. For a count, this is CLs (Sec. 7).

    Parameters
    ----------
    Q : callable
        The posterior's distribution function.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    mpf
        The upper limit z.

    Examples
    --------
    >>> mp.nstr(upper_limit(poisson_posterior_cdf(0, 3), 0.9), 6)
    '2.30259'
    """
    epsilon = _epsilon(cl)
    return _bisect(lambda z: Q(z) >= 1 - epsilon, 0, inf)


def shortest_interval(
    q: Function, Q: Function, find_mode: Callable[[], mpf], cl: Number
) -> tuple[mpf, mpf]:
    """After Eq. 20, steps 1 to 3: the {θ: q(θ) ≥ c} that holds 1 − ε, by a double bisection.

    q is a density on θ ≥ 0 with one peak, and Q its integral. Only step 3 calls `find_mode`.

    Parameters
    ----------
    q : callable
        The posterior's density.
    Q : callable
        The posterior's distribution function.
    find_mode : callable
        Takes no argument, and returns the θ at which q is greatest.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> q, Q = poisson_posterior(0, 3), poisson_posterior_cdf(0, 3)
    >>> mp.nstr(shortest_interval(q, Q, lambda: 0, 0.9), 6)
    '(0.0, 2.30259)'
    """
    epsilon = _epsilon(cl)
    z = upper_limit(Q, cl)  # Step 1.
    if q(z) <= q(0):  # Step 2.
        return mpf(0), z

    # Step 3. The ends y and z lie between those for c_min (outer) and those for c_max (inner).
    theta_max = find_mode()
    c_min, y_outer, z_outer = q(0), mpf(0), inf
    c_max, y_inner, z_inner = q(theta_max), theta_max, theta_max

    def ends(c: mpf) -> tuple[mpf, mpf]:
        y = _bisect(lambda y: q(y) > c, y_outer, y_inner)
        z = _bisect(lambda z: q(z) < c, z_inner, z_outer)
        return y, z

    for _ in range(mp.prec):
        c = (c_min + c_max) / 2
        y, z = ends(c)
        if Q(z) - Q(y) < 1 - epsilon:
            c_max, y_inner, z_inner = c, y, z
        else:
            c_min, y_outer, z_outer = c, y, z
    return y, z


def event_interval(ratios: Iterable[Number], background: Number, cl: Number) -> tuple[mpf, mpf]:
    """Sec. 6: the shortest credible interval, from Eqs. 16, 20 and 18.

    Parameters
    ----------
    ratios : iterable of numbers
        Each event's ratio r of signal density to background density.
    background : number
        The mean background count b.
    cl : number
        The level, 1 − ε.

    Returns
    -------
    tuple of mpf
        The lower and the upper end.

    Examples
    --------
    >>> mp.nstr(event_interval([0.2, 0.5], 1, 0.9), 6)
    '(0.0, 3.49638)'
    """
    r, b = _events(ratios, background)
    q, Q = event_posterior(r, b), event_posterior_cdf(r, b)
    return shortest_interval(q, Q, lambda: event_mode(r, b), cl)


# ---- Not in the paper: solving an equation, and reading the inputs ----


def _bisect(too_high: Callable[[mpf], bool], low: mpf, high: mpf) -> mpf:
    """The point between `low` and `high`, which may be ∞, at which `too_high` turns true."""
    low, high = mpf(low), mpf(high)
    if high == inf:
        high = low + 1
        while not too_high(high):
            low, high = high, 2 * high
    tolerance = 2 * mp.eps * max(1, abs(low), abs(high))
    while high - low > tolerance:
        middle = (low + high) / 2
        low, high = (low, middle) if too_high(middle) else (middle, high)
    return (low + high) / 2


def _real(value: Number) -> mpf:
    """As in all of refbelts, the float 0.9 means the decimal 0.9."""
    number = value if isinstance(value, mpf) else mpf(value if type(value) is int else str(value))
    if not mp.isfinite(number):
        raise ValueError(f"{value} is not a finite number")
    return number


def _size(name: str, value: Number) -> mpf:
    if (number := _real(value)) < 0:
        raise ValueError(f"{name} = {value} is negative")
    return number


def _count(name: str, value: Number) -> int:
    if not mp.isint(number := _size(name, value)):
        raise ValueError(f"{name} = {value} is not a whole number")
    return int(number)


def _probability(name: str, value: Number) -> mpf:
    if not 0 < (number := _real(value)) < 1:
        raise ValueError(f"{name} = {value} is not between 0 and 1 at {mp.dps} digits")
    return number


def _epsilon(cl: Number) -> mpf:
    return 1 - _probability("cl", cl)


def _ratios(ratios: Iterable[Number]) -> list[mpf]:
    if isinstance(ratios, str | bytes | dict):
        raise ValueError(f"ratios = {ratios!r} is not a list of numbers")
    return [_size("a ratio", r_k) for r_k in ratios]


def _events(ratios: Iterable[Number], background: Number) -> tuple[list[mpf], mpf]:
    r, b = _ratios(ratios), _size("background", background)
    if b == 0 and 0 in r:
        raise ValueError("an event whose ratio is 0 cannot occur with no background")
    return r, b
