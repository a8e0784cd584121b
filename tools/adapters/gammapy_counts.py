"""gammapy's count statistics, for the suites of the profile likelihood and of significance."""

from gammapy.stats import CashCountsStatistic, WStatCountsStatistic
from scipy.special import erfinv


def statistic(n=None, background=None, n_on=None, n_off=None, scale=None):
    if n is not None:
        return CashCountsStatistic(float(n), background)
    return WStatCountsStatistic(float(n_on), float(n_off), scale)


def sigmas(cl):
    """Its `n_sigma` is two-sided, for the upper limit too."""
    return 2**0.5 * erfinv(cl)


def interval(cl, **counts):
    fit = statistic(**counts)
    return fit.n_sig - fit.compute_errn(sigmas(cl)), fit.n_sig + fit.compute_errp(sigmas(cl))


def upper_limit(cl, **counts):
    return statistic(**counts).compute_upper_limit(sigmas(cl))


def sqrt_ts(**counts):
    return statistic(**counts).sqrt_ts
