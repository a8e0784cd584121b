"""The likelihood-ratio constructions by sorting and accumulating, in doubles."""

import math
from functools import cache


def poisson(m, mean):
    if not mean:
        return float(m == 0)
    return math.exp(m * math.log(mean) - mean - math.lgamma(m + 1))


def _accepts(n, masses, best, cl):
    ranks = [mass / peak for mass, peak in zip(masses, best, strict=True)]
    order = sorted(range(len(masses)), key=lambda m: -ranks[m])
    return sum(masses[m] for m in order if ranks[m] > ranks[n]) < cl


def _outcomes(mean):
    return range(int(mean + 9 * math.sqrt(mean) + 25))


def unified_accepts(n, b, theta, cl):
    outcomes = _outcomes(n + b + theta)
    masses = [poisson(m, b + theta) for m in outcomes]
    return _accepts(n, masses, [poisson(m, max(m, b)) for m in outcomes], cl)


def conditional_mass(k, theta, n, b):
    weights = _background_weights(n, b)
    return sum(weights[j] * poisson(k - j, theta) for j in range(min(k, n) + 1))


@cache
def _background_weights(n, b):
    weights = [poisson(j, b) for j in range(n + 1)]
    return [weight / sum(weights) for weight in weights]


@cache
def _best_conditional_mass(k, n, b):
    low, high = 0, k + 1
    for _ in range(60):
        left, right = low + 0.382 * (high - low), high - 0.382 * (high - low)
        rising = conditional_mass(k, left, n, b) < conditional_mass(k, right, n, b)
        low, high = (left, high) if rising else (low, right)
    return conditional_mass(k, low, n, b)


def conditional_accepts(n, b, theta, cl):
    outcomes = _outcomes(n + theta)
    masses = [conditional_mass(k, theta, n, b) for k in outcomes]
    return _accepts(n, masses, [_best_conditional_mass(k, n, b) for k in outcomes], cl)


def normal_cdf(x):
    return math.erfc(-x / math.sqrt(2)) / 2


def gaussian_accepts(x, theta, cl, conditional):
    """The outranking x′ form an interval about θ, whose other end is found by bisection."""

    def log_rank(y):
        floor = max(y - x, 0) if conditional else 0
        return (y - max(y, floor)) ** 2 - (y - theta) ** 2

    near, far = theta, theta + math.copysign(1e7, theta - x)
    for _ in range(100):
        middle = (near + far) / 2
        near, far = (middle, far) if log_rank(middle) > log_rank(x) else (near, middle)
    low, high = sorted((x - theta, near - theta))
    if conditional:
        return (normal_cdf(min(high, x)) - normal_cdf(low)) / normal_cdf(x) < cl
    return normal_cdf(high) - normal_cdf(low) < cl
