"""Compute one result for each method that --method names."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from refbelts import InputError
from refbelts._cli.file_options import warn
from refbelts._models.model import Model
from refbelts._results.result import Result

R = TypeVar("R", bound=Result)


def names_several(settings: Mapping[str, Any]) -> bool:
    """Whether --method is `all`, or has names that are joined by commas."""
    text = settings.get("method", "")
    return text == "all" or "," in text


def for_each_method(
    model: Model, compute: Callable[..., R], settings: Mapping[str, Any]
) -> list[R]:
    """Call `compute` with the settings. Of several methods, upper_cl goes to those that take it."""
    if not names_several(settings):
        return [compute(**settings)]
    without_upper_cl = {name: value for name, value in settings.items() if name != "upper_cl"}
    takers = {name for name, method in model.methods.items() if method.takes_upper_cl}

    def result_of(method: str) -> R:
        return compute(**{**(settings if method in takers else without_upper_cl), "method": method})

    if settings["method"] == "all":
        return _every_result(model, result_of, takers)
    names = list(dict.fromkeys(name.strip() for name in settings["method"].split(",")))
    # A mistyped name is refused before any work, and so is an --upper-cl that no method takes.
    unused_upper_cl = settings.get("upper_cl") if takers.isdisjoint(names) else None
    for name in names:
        model.procedure(name, upper_cl=unused_upper_cl)
    return list(map(result_of, names))


def _every_result(model: Model, result_of: Callable[[str], R], takers: set[str]) -> list[R]:
    """A method that refuses the inputs is left out with a warning, unless all of them do."""
    results: list[R] = []
    refusals: list[InputError] = []
    for name in model.methods:
        if results and name not in model.methods_for(dict(results[0]._inputs)):
            continue
        try:
            results.append(result_of(name))
        except InputError as error:
            if name in takers and error._argument == "upper_cl":
                raise
            refusals.append(error)
    if not results:
        raise refusals[0]
    for message in dict.fromkeys(map(str, refusals)):
        warn(f"left out: {message}")
    return results
