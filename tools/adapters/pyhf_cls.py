"""pyhf's asymptotic CLs and q0, for the binned suites.

Its `shapesys` is their background error. Each function of CLs returns the observed value, and then
the five expected ones.
"""

import math

import pyhf
from pyhf.infer.intervals import upper_limits
from scipy.stats import norm


def data_and_model(counts, backgrounds, signals, background_errors):
    model = pyhf.simplemodels.uncorrelated_background(signals, backgrounds, background_errors)
    return [float(count) for count in counts] + model.config.auxdata, model


def cls_values(mu, **bins):
    observed, expected = pyhf.infer.hypotest(mu, *data_and_model(**bins), return_expected_set=True)
    return [observed, *expected]


def default_limits(cl, **bins):
    observed, expected = upper_limits.upper_limit(*data_and_model(**bins), level=1 - cl)
    return [observed, *expected]


def scanned_limits(cl, counts, backgrounds, signals, background_errors):
    """With the bound on mu moved from 10 to about ten standard deviations past the best fit."""
    data, model = data_and_model(counts, backgrounds, signals, background_errors)
    excess = sum(max(n - b, 0) for n, b in zip(counts, backgrounds, strict=True))
    deviation = math.sqrt(sum(counts) + sum(backgrounds)) + sum(background_errors)
    highest = (excess + 10 * deviation + 50) / sum(signals)
    bounds, start = model.config.suggested_bounds(), model.config.suggested_init()
    bounds[model.config.poi_index] = (0, highest)
    start[model.config.poi_index] = min(1, highest / 2)
    observed, expected = upper_limits.toms748_scan(
        data, model, 0, highest, level=1 - cl, par_bounds=bounds, init_pars=start
    )
    return [observed, *expected]


def _discovery(data, model):
    p_value = float(pyhf.infer.hypotest(0, data, model, test_stat="q0"))
    return norm.isf(p_value), p_value


def significance(**bins):
    return _discovery(*data_and_model(**bins))


def expected_significance(backgrounds, signals, background_errors):
    counts = [b + s for b, s in zip(backgrounds, signals, strict=True)]
    return _discovery(*data_and_model(counts, backgrounds, signals, background_errors))
