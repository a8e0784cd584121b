import decimal
import math
import pickle
from fractions import Fraction
from itertools import repeat

import mpmath
import numpy as np
import pytest

from refbelts import (
    EventPosterior,
    GaussianPosterior,
    InputError,
    OnOffPosterior,
    PoissonPosterior,
    event_interval,
    map_intervals,
    poisson_interval,
    special,
)
from refbelts._base import limits
from refbelts._inputs.exact import read_real


def test_a_posteriors_methods_take_arrays():
    posterior, theta = PoissonPosterior(0, 3), np.array([[0.5, 1, 2], [3, 4, np.nan]])
    tail = np.exp(-theta)
    for got, expected in (
        (posterior.pdf(theta), tail),
        (posterior.sf(theta), tail),
        (posterior.cdf(theta=theta), 1 - tail),
        (posterior.isf(tail), theta),
        (posterior.ppf(1 - tail), theta),
    ):
        assert all(isinstance(value, mpmath.mpf) for value in got.flat)
        np.testing.assert_allclose(got.astype(float), expected, rtol=1e-14)


def test_a_posteriors_inputs_broadcast_with_its_methods_arguments():
    posteriors = pickle.loads(
        pickle.dumps(PoissonPosterior(np.ma.array([0, 4, 9], mask=[0, 0, 1])))
    )
    assert repr(posteriors) == "<PoissonPosterior of shape (3,)>"
    np.testing.assert_array_equal(posteriors.mean().astype(float), [1, 5, np.nan])
    assert posteriors.sf([[1], [2]]).shape == (2, 3)
    assert float(posteriors.sf([[1], [2]])[1, 0]) == pytest.approx(math.exp(-2), rel=1e-15)
    assert GaussianPosterior([-1, 2], [[1], [3]]).mode() == [[0, 2], [0, 2]]
    assert EventPosterior([[1, 1], [], [2]], 0).mode() == [2, 0, 1]
    assert OnOffPosterior(0, [1, 2], 0.5).std() == [1, 1]
    assert PoissonPosterior([]).mean() == []


def test_special_functions_take_arrays():
    x = np.array([0.5, 2, np.nan])
    np.testing.assert_allclose(special.gamma_q(1, x).astype(float), np.exp(-x), rtol=1e-15)
    np.testing.assert_allclose(special.gamma_p(1, x).astype(float), -np.expm1(-x), rtol=1e-15)
    assert special.normal_cdf([[0]]) == [[0.5]]
    assert special.normal_ppf([0, 0.5, 1]) == [-math.inf, 0, math.inf]
    assert special.elementary_symmetric([1, 2, 3], range(5), exact=True) == [1, 6, 11, 6, 0]
    assert special.c_nm([[1, 2], [3, 4, 5]], 2, exact=True) == [2, Fraction(47, 3)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PoissonPosterior([1, -1]), r"at index \[1\]: n = -1"),
        (lambda: PoissonPosterior(1).ppf([[0.5, 2]]), r"at index \[0, 1\]: p = 2"),
        (lambda: PoissonPosterior([1, 2]).cdf([1, 2, 3]), r"self \(2,\) and theta"),
        (lambda: PoissonPosterior(1).pdf(math.nan), "not a finite number"),
        (lambda: poisson_interval([1, 2]), "use float_intervals or map_intervals"),
        (lambda: map_intervals(special.gamma_p, [1], 2), "take arrays themselves"),
        (lambda: special.normal_cdf(np.zeros(1, "f8,f8")), "is not a number"),
        (lambda: EventPosterior(repeat(1), 1), "too many entries"),
    ],
)
def test_an_error_says_where_it_is_and_what_works(call, message, monkeypatch):
    monkeypatch.setattr(limits, "EVENTS", 100)
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"legacy": "1.13"},
        {"precision": 2, "infstr": "big", "formatter": {"all": lambda _: "7"}},
    ],
)
def test_no_global_state_changes_what_a_number_means(options):
    texts = {np.float16: "0.1235", np.float32: "1.2345678", np.float64: "1.2345678901234567"}
    # Long doubles are mere doubles on some machines.
    texts[np.longdouble] = "1.234567890123456"
    with np.printoptions(**options), np.errstate(all="raise"), decimal.localcontext(prec=2):
        for kind, text in texts.items():
            for value in kind(text), np.array(kind(text)):
                assert read_real("x", value) == Fraction(text)
            certain = event_interval([np.array(kind("inf")), kind("inf")], 1)
            assert certain == event_interval(["inf"] * 2, 1)
