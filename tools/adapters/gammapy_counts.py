"""gammapy's asymmetric errors as an interval, for the suites of the profile likelihood."""

from gammapy.stats import CashCountsStatistic, WStatCountsStatistic
from scipy.special import erfinv


def interval(cl, n=None, background=None, n_on=None, n_off=None, scale=None):
    if n is not None:
        fit = CashCountsStatistic(float(n), background)
    else:
        fit = WStatCountsStatistic(float(n_on), float(n_off), scale)
    n_sigma = 2**0.5 * erfinv(cl)
    return fit.n_sig - fit.compute_errn(n_sigma), fit.n_sig + fit.compute_errp(n_sigma)
