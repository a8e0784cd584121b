"""The normal quantile of Python's standard library, for the suite normal-ppf."""

from statistics import NormalDist


def ppf(p):
    return NormalDist().inv_cdf(p)
