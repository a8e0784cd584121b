import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pint
import pytest
from astropy import units as u
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked

from refbelts import (
    EventPosterior,
    GaussianPosterior,
    InputError,
    PoissonPosterior,
    event_interval,
    float_intervals,
    gaussian_interval,
    map_intervals,
    onoff_interval,
    poisson_interval,
    poisson_sensitivity,
    poisson_significance,
    special,
)

FORMS = {
    "Quantity": u.Quantity,
    "Column": lambda values, unit: Column(values, unit=unit),
    "MaskedColumn": lambda values, unit: MaskedColumn(values, unit=unit),
    "Masked": lambda values, unit: Masked(u.Quantity(values, unit)),
    "numpy.ma": lambda values, unit: np.ma.array(u.Quantity(values, unit)),
    "list": lambda values, unit: [u.Quantity(value, unit) for value in values],
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_no_form_of_array_loses_its_unit(form):
    x, sigma = form([3.0], "mJy"), form([100.0], "uJy")
    assert list(map_intervals(gaussian_interval, x, sigma)) == [gaussian_interval(3, "0.1")]
    assert float_intervals(gaussian_interval, x, sigma).round(2).tolist() == [[2.84], [3.16]]
    assert list(GaussianPosterior(x, sigma).cdf(form([3000.0], "uJy"))) == [0.5]
    assert list(special.normal_ppf(form([50], "%"))) == [0]
    assert event_interval(form([20, 500], "%"), 3) == event_interval([0.2, 5], 3)
    for call in (
        lambda: float_intervals(poisson_interval, x),
        lambda: event_interval(x, 3),
        lambda: EventPosterior(x, 3),
        lambda: special.normal_cdf(x),
        lambda: special.c_nm(x, 1),
    ):
        with pytest.raises(InputError, match=r"3\S* mJy"):
            call()


@pytest.mark.parametrize(
    ("unit", "other", "factor"),
    [
        ("uJy", "mJy", 1000),
        ("h", "s", Fraction(1, 3600)),
        ("s", "yr", 31557600),
        ("deg", "mas", Fraction(1, 3600000)),
        ("erg / (s cm2 Hz)", "mJy", Fraction(1, 10**26)),
        ("1e-17 erg / (s cm2 AA)", "W / (m2 nm)", 10**19),
        ("MeV", "TeV", 10**6),
        ("mag", "mmag", Fraction(1, 1000)),
        ("%", "%", 1),
    ],
)
def test_sigma_is_converted_exactly_to_the_unit_of_x(unit, other, factor):
    interval = gaussian_interval(3 * u.Unit(unit), 0.7 * u.Unit(other), digits=40)
    assert interval == gaussian_interval(3, Fraction(7, 10) * factor, digits=40)


def test_counts_may_be_quantities_and_arrays_of_no_dimensions():
    expected = poisson_interval(3, 2000, background_error=5, efficiency_error=0.1, exposure=7)
    errors = {"background_error": 5 * u.ct, "efficiency_error": 10 * u.percent}
    assert poisson_interval(3 * u.ct, 2 * u.kct, **errors, exposure=7 * u.ks) == expected
    assert poisson_interval(np.array(3), np.array(0.1, "f4"), exposure=50 * u.percent) == (
        poisson_interval(3, "0.1", exposure=0.5)
    )
    assert onoff_interval(8 * u.ph, 15 * u.ph, u.ks / (5000 * u.s), cl=95 * u.percent) == (
        onoff_interval(8, 15, 0.2, cl=0.95)
    )
    assert poisson_significance(9 * u.ct, 3 * u.ct) == poisson_significance(9, 3)
    assert poisson_sensitivity(0 * u.ct, exposure=2 * u.s) == poisson_sensitivity(0, exposure=2)
    assert PoissonPosterior(3 * u.ct).cdf(2 * u.ct) == PoissonPosterior(3).cdf(2)
    assert map_intervals(poisson_interval, Column([3], unit="counts"))[0] == poisson_interval(3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gaussian_interval(3 * u.mJy), "sigma = 1 has no unit, but x is in mJy"),
        (lambda: gaussian_interval(3, 5 * u.percent), "x = 3 has no unit, but sigma is in %"),
        (lambda: gaussian_interval(3 * u.mJy, 1 * u.s), "cannot be converted to mJy"),
        (lambda: gaussian_interval(3 * u.Jy, 1 * u.ABmag), "cannot be converted to Jy"),
        (lambda: gaussian_interval(3 * u.K, 1 * u.deg_C), "cannot be converted to K"),
        (lambda: gaussian_interval(3 * u.rad, 1 * u.deg), "no factor to rad that is known exactly"),
        (lambda: poisson_interval(3, 1 * u.ct / u.s), "not a number of events"),
        (lambda: poisson_interval(3 * u.adu), "not a number of events"),
        (lambda: poisson_interval(3, 1, background_error=9 * u.percent), "not a number of events"),
        (lambda: poisson_interval(3, exposure=np.timedelta64(5, "ns")), "not a number"),
        (lambda: poisson_interval(Masked(3 * u.ct, mask=True)), "not a number"),
        (lambda: event_interval([np.inf] * u.s, 1), "has a unit"),
        (lambda: GaussianPosterior(3).cdf(1 * u.mJy), "has a unit"),
        (lambda: 3 * u.percent in gaussian_interval(3 * u.percent, 1 * u.percent), "has a unit"),
        (lambda: map_intervals(poisson_interval, 1, exposure=[1 * u.s, 1 * u.h]), "mixes h and s"),
    ],
)
def test_a_unit_that_cannot_be_converted_exactly_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_enabled_equivalencies_change_nothing():
    with u.set_enabled_equivalencies(u.spectral()), pytest.raises(InputError, match="converted"):
        gaussian_interval(3 * u.m, 1 * u.Hz)


def test_a_pickled_posterior_keeps_its_unit():
    stored = pickle.dumps(GaussianPosterior([3] * u.mJy, 100 * u.uJy))
    assert b"refbelts._" not in stored
    assert list(pickle.loads(stored).sf(3000 * u.uJy)) == [0.5]


def test_pint_quantities_follow_the_same_rules():
    q = pint.UnitRegistry().Quantity
    expected = gaussian_interval(3, "0.1")
    assert gaussian_interval(q(3, "mm"), q(100, "um")) == expected
    assert map_intervals(gaussian_interval, q([3.0], "h"), q(6, "min"))[0] == expected
    assert poisson_interval(q(10**20 + 1, "count"), cl=q(90, "%")) == poisson_interval(10**20 + 1)
    for x, sigma in (q(3, "K"), q(1, "degC")), (q(3, "s"), 1 * u.m), (q(3, "mW"), q(1, "dBm")):
        with pytest.raises(InputError, match="cannot be converted"):
            gaussian_interval(x, sigma)


def test_a_plain_number_beside_a_column_is_in_its_unit_as_it_always_was():
    expected = [gaussian_interval(3, 2)]
    assert list(map_intervals(gaussian_interval, Column([3], unit="mJy"), 2)) == expected
    assert list(map_intervals(gaussian_interval, 3, Column([2], unit="mJy"))) == expected
    for x, sigma in ((3, Column([2], unit="%")), ([3] * u.mJy, 2)):
        with pytest.raises(InputError, match="has no unit"):
            map_intervals(gaussian_interval, x, sigma)


@pytest.mark.parametrize("number_type", [Decimal, Fraction])
def test_a_pint_registry_of_exact_numbers_is_converted_like_one_of_floats(number_type):
    quantity = pint.UnitRegistry(non_int_type=number_type).Quantity
    found = gaussian_interval(quantity("1.5 km"), quantity("500 m"))
    assert tuple(found) == tuple(gaussian_interval("1.5", "0.5"))
