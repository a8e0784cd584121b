import math
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts import golden
from refbelts.golden._catalogue import SPECS
from refbelts.golden._coordinates import Coordinates
from refbelts.golden._inputs import flat

#: One suite for each list of inputs.
SUITES = list({spec.inputs: name for name, spec in SPECS.items()}.values())
fractions = st.floats(0, 1)


def bounds(**ranges):
    return {name: tuple(map(Decimal, text.split(":"))) for name, text in ranges.items()}


@pytest.mark.parametrize(
    ("suite", "inputs", "expected"),
    [
        ("gamma-tails", {"a": "1e12", "x": "999995e6"}, {"a": 1e12, "x": -5}),
        ("poisson-upper", {"n": "130", "background": "100", "cl": "0.99"}, {"background": 3}),
        ("gaussian-upper", {"x": "-2", "cl": "0.999"}, {"x": -2, "cl": 0.001}),
        ("onoff-p-value", {"n_on": "12", "n_off": "1", "scale": "3"}, {"n_off": 9 / 12**0.5}),
        (
            "background-error-p-value",
            {"n": "4", "background": "9", "background_error": "4"},
            {"background": -1, "background_error": 2},
        ),
        ("normal-ppf", {"p": "0.2"}, {"p": -math.log(4)}),
    ],
)
def test_coordinates_have_their_textbook_values_and_lead_back(suite, inputs, expected):
    coordinates = Coordinates(suite)
    point = coordinates.point_of(inputs)
    assert {name: float(point[name, 0]) for name in expected} == pytest.approx(expected)
    assert list(map(Decimal, coordinates.inputs_at(point).values())) == [
        Decimal(text) for text in inputs.values()
    ]


@pytest.mark.parametrize("suite", SUITES)
def test_the_unit_cube_leads_to_inputs_and_back(suite):
    coordinates = Coordinates(suite)
    keys = coordinates.keys(length=3)
    point = {key: 0.62 + 0.02 * k for k, key in enumerate(keys)}
    back = coordinates.fractions_of(coordinates.inputs_within(point, digits=9))
    whole = {axis.input for axis in coordinates.axes if axis.whole}
    for key in keys:
        assert back[key] == pytest.approx(point[key], abs=0.2 if key[0] in whole else 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("suite", SUITES)
def test_every_golden_case_has_a_place_in_the_cube(suite):
    coordinates = Coordinates(suite)
    for case in golden.cases(suite, skip_tags="many-bins")[::3]:
        assert all(0 <= value <= 1 for value in coordinates.fractions_of(case.inputs).values())


@pytest.mark.parametrize(
    ("suite", "ranges"),
    [
        ("gamma-tails", bounds(a="1e5:1e20")),
        ("gamma-tails", bounds(a="1:2", x="1e9:inf")),
        ("poisson-upper", bounds(background="0:0", cl="0.1:0.2")),
        ("poisson-upper", bounds(n="0:0", cl="0:1")),
        ("onoff-posterior", bounds(n_on="0.5:7.5", n_off="-inf:100", theta="1e4:1e5")),
        ("binned-uncertain-upper", bounds(backgrounds="2:3", background_errors="0:0")),
        ("gaussian-upper", bounds(x="-inf:-100")),
        ("normal-ppf", bounds(p="0.3:1")),
    ],
)
@settings(max_examples=10)
@given(data=st.data())
def test_inputs_stay_within_their_bounds(suite, ranges, data):
    coordinates = Coordinates(suite, ranges)
    inputs = coordinates.inputs_within({key: data.draw(fractions) for key in coordinates.keys(2)})
    for name, (low, high) in ranges.items():
        assert all(low <= Decimal(text) <= high for text in flat(inputs[name]).split())
    assert all(0 <= value <= 1 for value in coordinates.fractions_of(inputs).values())


@pytest.mark.parametrize("ranges", [bounds(a="1e5:1e12"), bounds(x="1e9:1e9"), bounds(x="1e5:inf")])
@settings(max_examples=10)
@given(size=st.floats(0.01, 0.99), distance=fractions)
def test_bounds_on_either_input_keep_x_near_a(ranges, size, distance):
    point = {("a", 0): size, ("x", 0): distance}
    a, x = map(float, Coordinates("gamma-tails", ranges).inputs_within(point).values())
    assert abs(x - a) < 45 * math.sqrt(a)
