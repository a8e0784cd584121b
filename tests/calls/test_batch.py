from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import mutually_broadcastable_shapes

from refbelts import (
    InputError,
    event_interval,
    gaussian_interval,
    map_intervals,
    poisson_interval,
)
from refbelts._calls.batch import in_order


@given(mutually_broadcastable_shapes(num_shapes=2, min_dims=1, max_dims=3, min_side=0, max_side=2))
def test_arguments_broadcast_as_in_numpy(shapes):
    n, b = (np.arange(np.prod(shape)).reshape(shape) for shape in shapes.input_shapes)
    result = map_intervals(poisson_interval, n, b / 4, digits=5)
    assert result.shape == shapes.result_shape
    expected = [poisson_interval(*pair, digits=5) for pair in np.broadcast(n, b / 4)]
    assert list(result.flat) == expected


def test_sequences_give_nested_lists_and_options_broadcast_too():
    result = map_intervals(gaussian_interval, (x for x in ("-1.5", 2)), cl=[["1sigma"], [0.9]])
    assert result == [[gaussian_interval(x, cl=cl) for x in (-1.5, 2)] for cl in ("1sigma", 0.9)]
    assert map_intervals(poisson_interval, np.int64(3)) == poisson_interval(3)
    assert map_intervals(poisson_interval, []) == []


def test_a_float32_means_the_decimal_that_it_prints_as():
    [interval] = map_intervals(poisson_interval, 5, np.array([0.1], dtype=np.float32))
    assert interval == poisson_interval(5, "0.1")


def test_the_last_axis_of_ratios_holds_the_events():
    lists = [[0.2, 5], [], [11]]
    expected = [event_interval(ratios, 3) for ratios in lists]
    assert map_intervals(event_interval, lists, 3) == expected
    assert list(map_intervals(event_interval, np.array(lists, dtype=object), 3)) == expected
    assert list(map_intervals(event_interval, np.array([[0.2, 5]] * 2), 3)) == expected[:1] * 2
    assert map_intervals(event_interval, [11], [3, 3]) == expected[2:] * 2


def test_an_executor_changes_nothing():
    with ThreadPoolExecutor(3) as pool:
        result = map_intervals(poisson_interval, range(40), 3, alpha="0.01", executor=pool)
    assert result == [poisson_interval(n, 3, cl="0.99") for n in range(40)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((poisson_interval, [[1, 2], [-3, -4]]), r"at index \[1, 0\]: n = -3"),
        ((poisson_interval, np.ma.array([1, 2], mask=[0, 1])), r"at index \[1\]: n = masked"),
        ((poisson_interval, [1, 2], [1, 2, 3]), r"n \(2,\) and background \(3,\)"),
        ((poisson_interval, [[1, 2], [3]]), "ragged"),
        ((poisson_interval, {1, 2}), "not a number"),
        (([1, 2], 3), "give poisson_interval"),
    ],
)
def test_bad_input_says_where_it_is(arguments, message):
    with ThreadPoolExecutor(2) as pool, pytest.raises(InputError, match=message):
        map_intervals(*arguments, executor=pool)


def test_items_are_read_only_a_bounded_way_ahead():
    endless = count()
    with ThreadPoolExecutor(2) as pool:
        assert list(islice(in_order(str, endless, pool, 4), 5000)) == list(map(str, range(5000)))
    assert next(endless) < 6000
