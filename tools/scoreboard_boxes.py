"""Describe where a code is safe, or wrong, as a box in the coordinates of its suite."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

#: A point's coordinates by name, and whether it is of the kind that the box is to hold.
Points = Sequence[tuple[Mapping[str, float], bool]]
#: For each coordinate, low and high such that low ≤ value < high.
Box = dict[str, tuple[float, float]]

_CUTS = {
    "size": [10.0**k for k in range(12)],
    "distance": [-32, -16, -8, -4, -2, -1, -0.1, 0.1, 1, 2, 4, 8, 16, 32],
    "tail": [1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3, 0.1],
    "scale": [0.01, 0.1, 1, 10],
    "p": [1e-300, 1e-100, 1e-10, 0.5],
}
_OPEN = (-math.inf, math.inf)


def inside(values: Mapping[str, float], box: Box) -> bool:
    """Whether a point is in a box."""
    return all(low <= values[name] < high for name, (low, high) in box.items())


def best_box(points: Points, penalties: Sequence[float]) -> Box:
    """A box with many wanted points, where each other point costs as much as `penalty` of them.

    One coordinate is fitted at a time. The penalty rises in steps, so that a high one does not
    make the first coordinate shut out all that the others could have excluded more cheaply.
    """
    box = dict.fromkeys(points[0][0], _OPEN)
    for penalty in penalties:
        while True:
            score, _, name, ends = max(_best_side(points, box, name, penalty) for name in box)
            # The two sums are rounded differently, so an equal score may seem a little higher.
            if score < _score(points, box, penalty) + 1e-6:
                break
            box[name] = ends
    return box


def _score(points: Points, box: Box, penalty: float) -> float:
    return sum(1 if wanted else -penalty for values, wanted in points if inside(values, box))


def _best_side(
    points: Points, box: Box, name: str, penalty: float
) -> tuple[float, int, str, tuple[float, float]]:
    """The best ends for one coordinate, after their score. Of equally good ones, the widest."""
    others = box | {name: _OPEN}
    held = [
        (values[name], 1 if ok else -penalty) for values, ok in points if inside(values, others)
    ]
    cuts = [-math.inf, *_CUTS[name], math.inf]
    below = [sum(weight for value, weight in held if value < cut) for cut in cuts]
    pairs = combinations(range(len(cuts)), 2)
    return max((below[j] - below[i], j - i, name, (cuts[i], cuts[j])) for i, j in pairs)


def words(box: Box) -> str:
    """A box as inequalities.

    >>> words({"size": (1e6, math.inf), "distance": (-32, -4), "tail": _OPEN})
    'size ≥ 1e6, −32 ≤ distance < −4'
    """
    parts = []
    for name, (low, high) in box.items():
        if math.isfinite(low) and math.isfinite(high):
            parts.append(f"{_number(low)} ≤ {name} < {_number(high)}")
        elif math.isfinite(low):
            parts.append(f"{name} ≥ {_number(low)}")
        elif math.isfinite(high):
            parts.append(f"{name} < {_number(high)}")
    return ", ".join(parts) or "anywhere"


def _number(value: float) -> str:
    text = f"{value:g}" if 0.001 <= abs(value) <= 1000 else f"1e{round(math.log10(value))}"
    return "−" + text[1:] if value < 0 else text
