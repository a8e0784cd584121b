"""The data of a random case, for each family. A seed must give the same cases in every release."""

from fractions import Fraction
from math import isqrt
from typing import Any

from refbelts.golden._sampler import Sampler

#: The largest random count of the methods that are slow to compute. For the others it is 10^4.
_LARGEST_COUNTS = {"feldman-cousins": 500, "feldman-cousins-raw": 500, "roe-woodroofe-1999": 20}


def poisson(sampler: Sampler, method: str) -> dict[str, Any]:
    """A count over a known background."""
    background = sampler.background()
    if sampler.one_in(4):
        most = _LARGEST_COUNTS.get(method, 10**4)
        n = min(int(sampler.log_uniform(1, 4)), sampler.integer(1, most))
        return {"n": n, "background": abs(n + sampler.uniform(-6, 3) * isqrt(n))}
    return {"n": sampler.integer(0, 15), "background": background}


def uncertain(sampler: Sampler, method: str) -> dict[str, Any]:
    """A count with an error on the background, on the efficiency, or on both."""
    observed = poisson(sampler, method)
    error = relative = Fraction(0)
    if not sampler.one_in(4):
        error = observed["background"] * sampler.log_uniform(-2, 0) * sampler.integer(1, 2)
    if not (error and sampler.one_in(2)):
        relative = sampler.efficiency_error()
    return {**observed, "background_error": error, "efficiency_error": relative}


def background_error(sampler: Sampler, method: str) -> dict[str, Any]:
    """A count over a positive background with an error."""
    observed = poisson(sampler, method)
    background = observed["background"] or Fraction(1, 10)
    error = background * sampler.log_uniform(-3, 0) * sampler.integer(1, 2)
    return {**observed, "background": background, "background_error": error}


def gaussian(sampler: Sampler, method: str) -> dict[str, Any]:
    """A measurement."""
    return {"x": sampler.uniform(-60, 30) if sampler.one_in(4) else sampler.uniform(-4, 6)}


def events(sampler: Sampler, method: str) -> dict[str, Any]:
    """A list of events."""
    return {"background": sampler.background(), "ratios": sampler.ratios()}


def onoff(sampler: Sampler, method: str) -> dict[str, Any]:
    """On and off counts."""
    scale = (
        sampler.log_uniform(-3, 2)
        if sampler.one_in(4)
        else Fraction(sampler.integer(20, 1000), 1000)
    )
    if sampler.one_in(4):
        n = int(sampler.log_uniform(1, 4))
        off = int(abs(n + sampler.uniform(-6, 3) * isqrt(n)) / scale)
        return {"n_on": n, "n_off": off, "scale": scale}
    return {"n_on": sampler.integer(0, 25), "n_off": sampler.integer(0, 60), "scale": scale}


def onoff_efficiency(sampler: Sampler, method: str) -> dict[str, Any]:
    """On and off counts, with an error on the efficiency."""
    return {**onoff(sampler, method), "efficiency_error": sampler.efficiency_error()}


def binned(sampler: Sampler, method: str, decades: int = 8) -> dict[str, Any]:
    """Bins, whose counts are scaled up by as many as `decades` powers of ten in some cases."""
    size = int(sampler.log_uniform(0, decades)) if sampler.one_in(4) else 1
    bins = range(sampler.integer(1, 20 if sampler.one_in(8) else 4))
    backgrounds = [size * sampler.uniform(0, 15) + Fraction(1, 100) for _ in bins]
    counts = [int(abs(b + sampler.uniform(-2, 3) * isqrt(int(b) + 1))) for b in backgrounds]
    signals = [sampler.log_uniform(-1, 1) for _ in bins]
    return {"counts": counts, "backgrounds": backgrounds, "signals": signals}


def binned_uncertain(sampler: Sampler, method: str) -> dict[str, Any]:
    """Bins with errors on their backgrounds."""
    inputs = binned(sampler, method, decades=1)
    errors = [b * sampler.log_uniform(-2, 0) for b in inputs["backgrounds"]]
    return {**inputs, "background_errors": errors}


def binned_efficiency(sampler: Sampler, method: str) -> dict[str, Any]:
    """Bins with an error on the efficiency that they share, and mostly on their backgrounds."""
    inputs = binned_uncertain(sampler, method)
    if sampler.one_in(3):
        inputs["background_errors"] = [0 for _ in inputs["counts"]]
    return {**inputs, "efficiency_error": sampler.efficiency_error()}
