"""SciPy's functions for the suites gamma-tails and normal-ppf."""

from scipy import special


def gamma_tails(a, x):
    return special.gammainc(a, x), special.gammaincc(a, x)


def normal_ppf(p):
    return special.ndtri(p)
