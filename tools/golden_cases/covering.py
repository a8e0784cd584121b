"""Cases that cover each suite's coordinates by design, so that no regime is left without one.

A regime is two decades of size by one octave of distance, perhaps only at deep levels. A suite of
one count or one measurement gets lattices that are finer than that. Any other suite gets an
orthogonal array, which pairs every level of each coordinate with every level of each other one.

These cases are released, so their numbers must stay as they are. To add more, add a lattice.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import product
from pathlib import Path

from refbelts.golden._catalogue import Spec
from refbelts.golden._coordinates import Bounds, Coordinates, Key
from refbelts.golden._families import CREDIBLE
from refbelts.golden._inputs import Inputs, spell
from refbelts.golden._sampler import Sampler
from refbelts.golden._tags import regime_tag
from tools.golden_cases.picks import Picks


@dataclass(frozen=True)
class Lattice:
    """Columns of cases, each at one distance and at a series of sizes."""

    #: In standard deviations, on either side.
    distances: str
    #: The tail 1 − cl is drawn from this span.
    tails: tuple[str, str]
    #: The step between sizes in decades, up to 10^4 and past it.
    steps: tuple[str, str]
    #: The variance of the background over the background is drawn from this span.
    variances: tuple[str, str]


# A factor of 1.85 between distances, and 1.85 decades between sizes, leave room for the jitter.
_DEEP = Lattice("0.8 1.5 2.75 5.1 9.4 17.4", ("1e-15", "1e-13"), ("0.9", "1.85"), ("0.02", "0.5"))
_ORDINARY = Lattice("0.6 1.1 2 3.7 6.9 12.8 23", ("0.002", "0.3"), ("1.85", "1.85"), ("0.003", "9"))
_BETWEEN = Lattice("0.3 1.3 2.4 4.6 6 8 11 15 31", ("1e-11", "1e-4"), ("0.6", "1"), ("1", "1"))
#: In place of `_ORDINARY`, where one proof can take a second.
_SPARSE = Lattice("1.1 3.7 12.8", _ORDINARY.tails, ("1.85", "3.7"), _ORDINARY.variances)

#: The coordinates that give the background an error.
_ERRORS = ("scale", "background_error")
#: Past this count, the proof of a posterior with errors needs a numerical integral.
_SLOW_COUNT = 20_000


def covering(spec: Spec) -> Picks:
    """The covering cases of any suite."""
    coordinates, sampler = Coordinates(spec.name, _bounds(spec)), Sampler(f"{spec.name} covering")
    if spec.method.startswith("feldman-cousins"):
        # The suites with the rule in b and without it share their inputs, to be compared.
        sampler = Sampler(f"{spec.model} feldman-cousins covering")
    if lattices := _lattices(spec):
        chosen = [each for one in lattices for each in _lattice_cases(one, coordinates, sampler)]
    else:
        chosen = list(_orthogonal_array(_levels(spec), coordinates, sampler))
    for inputs in chosen:
        if _slow_to_prove(spec) and int(inputs[spec.inputs[0]]) > _SLOW_COUNT:
            inputs = _as_doubles(inputs)
        yield tuple(inputs.values()), f"covering {_regime_of(coordinates, inputs)}"


def found_by_sweeps(spec: Spec) -> Picks:
    """The cases of sweeps.txt, in regions where the scoreboard found a code grossly wrong."""
    coordinates = Coordinates(spec.name)
    for line in Path(__file__).with_name("sweeps.txt").read_text().splitlines():
        suite, *values = line.split()
        # The suites with the rule in b and without it share their inputs.
        if suite.removesuffix("-raw") == spec.name.removesuffix("-raw"):
            inputs = dict(zip(spec.inputs, values, strict=True))
            yield tuple(values), f"sweep {_regime_of(coordinates, inputs)}"


def _regime_of(coordinates: Coordinates, inputs: Inputs) -> str:
    """The tag of a case's regime, if it has a single size and a single distance."""
    names = {axis.input: axis.name for axis in coordinates.axes}
    point = coordinates.point_of(inputs)
    sizes = [value for (name, _), value in point.items() if names[name] == "size"]
    distances = [value for (name, _), value in point.items() if names[name] == "distance"]
    return regime_tag(sizes[0], distances[0]) if len(sizes) == len(distances) == 1 else ""


def _slow_to_prove(spec: Spec) -> bool:
    has_errors = spec.model in ("onoff", "uncertain", "onoff-efficiency")
    return has_errors and spec.kind == "interval" and spec.method in CREDIBLE


def _lattices(spec: Spec) -> tuple[Lattice, ...]:
    if spec.name == "gamma-tails" or (spec.model, spec.kind) == ("gaussian", "interval"):
        return _DEEP, _ORDINARY, _BETWEEN
    one_count = spec.inputs[0] in ("n", "n_on") and spec.kind in ("interval", "significance")
    if not one_count or spec.method == "roe-woodroofe-1999":
        return ()
    return _DEEP, _SPARSE if _slow_to_prove(spec) else _ORDINARY


def _sums_over_counts(spec: Spec) -> bool:
    """Whether a case needs the intervals of many counts, and so takes long to prove."""
    return (
        spec.kind in ("coverage", "mean_limit", "sensitivity") and spec.method != "asymptotic-cls"
    )


def _bounds(spec: Spec) -> Bounds:
    if not _sums_over_counts(spec):
        return {}
    largest = 1000 if spec.kind == "sensitivity" and spec.method != "feldman-cousins" else 6
    ends = {"background": largest, "n_off": largest, "theta": 8, "backgrounds": 1}
    bounds = {name: (Decimal(0), Decimal(end)) for name, end in ends.items()}
    if spec.kind == "mean_limit":  # An error far above the background gives the count a long tail.
        bounds["background_error"] = Decimal(0), Decimal("0.1")
    return {**bounds, "cl": (Decimal("0.6"), Decimal("0.999999"))}


def _levels(spec: Spec) -> int:
    """The levels of an orthogonal array, which has the square of this many cases. It is a prime."""
    if spec.name == "normal-ppf":
        return 11
    return 3 if _sums_over_counts(spec) else 5


def _between(low: str, high: str, sampler: Sampler) -> Decimal:
    """A draw that is uniform in the logarithm."""
    fraction = Decimal(sampler.integer(0, 10**6)) / 10**6
    return Decimal(low) * (Decimal(high) / Decimal(low)) ** fraction


def _sizes(lattice: Lattice, sampler: Sampler) -> Iterator[Decimal]:
    """From below 10^step up to 10^12. Each column starts elsewhere, as in a wall of bricks."""
    small_step, large_step = map(Decimal, lattice.steps)
    decades = small_step * sampler.integer(1, 1000) / 1000
    while decades <= 12:
        yield 10**decades
        decades += small_step if decades + small_step < 4 else large_step


def _lattice_cases(
    lattice: Lattice, coordinates: Coordinates, sampler: Sampler
) -> Iterator[Inputs]:
    keys = {axis.name: (axis.input, 0) for axis in coordinates.axes}
    for distance, side in product(lattice.distances.split(), (-1, 1)):
        for size in _sizes(lattice, sampler) if "size" in keys else [None]:
            variance = _between(*lattice.variances, sampler)
            values = {
                "size": size,
                "distance": side * Decimal(distance) * _between("0.98", "1.02", sampler),
                "tail": _between(*lattice.tails, sampler),
                "scale": variance,
                "background_error": variance.sqrt(),
                "efficiency_error": _between("0.001", "0.3", sampler),
            }
            if "background_error" in keys and sampler.one_in(4):
                values["efficiency_error"] = Decimal(0)
            point = {key: values[name] for name, key in keys.items()}
            if inputs := _reaching(point, keys, coordinates):
                yield inputs


def _reaching(
    point: dict[Key, Decimal], keys: dict[str, Key], coordinates: Coordinates
) -> Inputs | None:
    """Inputs at that distance, or None if there are none, as for x more than √a sigmas below a.

    A small count is far above its background only if the error is small, so that is halved until
    the distance is reached.
    """
    distance = point[keys["distance"]]
    for _ in range(40):
        inputs = coordinates.inputs_at(point, digits=3)
        miss = abs(coordinates.point_of(inputs)[keys["distance"]] / distance - 1)
        if miss < Decimal("0.015") and inputs.get("background") != "0":
            return inputs
        point = {key: value / 2 if key[0] in _ERRORS else value for key, value in point.items()}
    return None


def _orthogonal_array(levels: int, coordinates: Coordinates, sampler: Sampler) -> Iterator[Inputs]:
    """The columns j and i + k·j, modulo a prime, hold each pair of levels exactly once."""
    for i, j in product(range(levels), repeat=2):
        row = [j, *((i + k * j) % levels for k in range(len(coordinates.axes)))]
        level_of = {axis.input: row[k] for k, axis in enumerate(coordinates.axes)}
        # The last column gives the length of the lists: 2 to 6 bins, or 2 to 162 events.
        length = 2 * 3 ** row[-1] if "ratios" in level_of else 2 + row[-1]
        fractions = {}
        for key in coordinates.keys(length):
            level = level_of[key[0]]
            if key[0] == "ratios":  # Their level says how widely they spread.
                level = sampler.integer(levels // 2 - level // 2, levels // 2 + (level + 1) // 2)
            fractions[key] = (1000 * level + sampler.integer(50, 950)) / (1000 * levels)
        yield coordinates.inputs_within(fractions, digits=3)


def _as_doubles(inputs: Inputs) -> Inputs:
    """Nearby inputs that doubles hold exactly, so that one proof serves both answers."""
    values = {}
    for name, text in inputs.items():
        unit = 2**53 if name == "cl" else 2**12
        values[name] = Fraction(round(Fraction(text) * unit), unit)
    if "scale" in values:  # The background must not move with the scale.
        values["n_off"] = round(values["n_off"] * Fraction(inputs["scale"]) / values["scale"])
    return {name: spell(value) for name, value in values.items()}
