"""Measure the share of random regimes that hold a golden case.

python tools/golden_cases/regimes.py [DIRECTORY]

A regime is two decades of size between 1 and 10^12, and one octave of distance between 0.5 and 23
standard deviations, on one side. Half of the regimes hold only the tails past a depth, which is
drawn from 1 to 15 decades. The coordinates are computed here afresh from the files, so that a fault
in the generator's own would show.
"""

import json
import math
import random
import sys
from decimal import Decimal
from pathlib import Path

GOLDEN = Path(__file__).parents[2] / "golden"
#: The inputs by which a suite's distance is known. It may have errors and a level besides.
_OBSERVATIONS = ("a", "x", "n", "n_on")


def measured_suites(directory: Path = GOLDEN) -> dict[str, list[dict[str, str]]]:
    """The inputs of the gamma tails, and of the intervals and significances of one observation."""
    suites = {}
    for name in json.loads((directory / "manifest.json").read_text())["suites"]:
        suite = json.loads((directory / f"{name}.json").read_text())
        has_distance = suite["inputs"][0] in _OBSERVATIONS
        if has_distance and not name.endswith(("-posterior", "-moments")):
            suites[name] = [case["inputs"] for case in suite["cases"]]
    return suites


def _place(inputs: dict[str, str]) -> tuple[float | None, float, float]:
    """The size, the distance and the tail. A suite with no level has cases of any depth."""
    given = {name: float(text) for name, text in inputs.items()}
    tail = float(1 - Decimal(inputs.get("cl", 1)))
    if "a" in given:
        return given["a"], (given["x"] - given["a"]) / math.sqrt(given["a"]), tail
    if "x" in given:
        return None, given["x"], tail
    n, scale = given.get("n", given.get("n_on")), given.get("scale", 0)
    b = given["n_off"] * scale if scale else given["background"]
    variance = b * (1 + scale) + given.get("background_error", 0) ** 2
    return n, (n - b) / math.sqrt(variance) if variance else math.inf, tail


def share_of_regimes(cases: list[dict[str, str]], regimes: int = 2000) -> float:
    """The share of random regimes that hold one of these cases."""
    places, draw, held = list(map(_place, cases)), random.Random(1), 0
    for _ in range(regimes):
        least_size, side = 10 ** draw.uniform(0, 10), draw.choice((-1, 1))
        nearest = 0.5 * 23 ** draw.random()
        widest_tail = 10 ** -draw.uniform(1, 15) if draw.random() < 0.5 else 1
        held += any(
            nearest <= side * distance <= 2 * nearest
            and tail <= widest_tail
            and (size is None or least_size <= size <= 100 * least_size)
            for size, distance, tail in places
        )
    return held / regimes


if __name__ == "__main__":
    for name, inputs in measured_suites(*map(Path, sys.argv[1:2])).items():
        print(f"{name:46}{share_of_regimes(inputs):7.1%}")
