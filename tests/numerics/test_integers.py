from itertools import product

from refbelts._numerics.integers import first_true


def test_the_first_true_integer_is_found_from_any_guess_without_leaving_the_range():
    for turn, guess, least, stop in product(range(-2, 24), (-9, 0, 5, 40), (0, 3), (None, 3, 17)):

        def holds(k, turn=turn, least=least, stop=stop):
            assert least <= k < (stop or 100)
            return k >= turn

        assert first_true(holds, guess, least, stop) == min(max(turn, least), stop or 100)
