"""An upper limit coded straight from its formula, for the suite poisson-upper.

It is right for everyday inputs. The manual uses it to show where such code breaks.
"""

from math import exp, factorial


def at_most(n, mean):
    return sum(exp(-mean) * mean**k / factorial(k) for k in range(n + 1))


def upper_limit(n, background, cl):
    low, high = 0.0, 100.0
    for _ in range(60):
        middle = (low + high) / 2
        if 1 - at_most(n, background + middle) / at_most(n, background) < cl:
            low = middle
        else:
            high = middle
    return 0.0, high
