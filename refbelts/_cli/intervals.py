"""`refbelts MODEL`: the command that gives a model's interval."""

from collections.abc import Callable
from functools import partial
from typing import Any

import click

from refbelts import CLs, InputError, Interval, Sensitivity, poisson_accepted_set
from refbelts._cli import options, show
from refbelts._cli.file_options import warn
from refbelts._cli.model_help import HELP
from refbelts._cli.models import model_command
from refbelts._cli.progress import showing_progress
from refbelts._methods.asymptotic_cls import ASYMPTOTIC_CLS
from refbelts._models.model import Model
from refbelts._tables.quadrature import call_with_exact_totals

Arguments = dict[str, Any]

_pieces_option = click.option(
    "--pieces", is_flag=True, help="Show the pieces of an accepted set that has gaps."
)
_sensitivity_option = click.option(
    "--sensitivity",
    is_flag=True,
    help="Add the expected limit and its bands. Whatever --method is, they are those of "
    f"{ASYMPTOTIC_CLS.name}, with uncertain backgrounds fitted to the counts at mu = 0. "
    "A file with no counts, as of a blind search, gives these alone.",
)
_mu_option = click.option(
    "--mu",
    metavar="MU",
    help="In place of an interval, give the observed and the expected asymptotic CLs at this "
    "signal strength.",
)


def interval_command(model: Model) -> click.Command:
    """The command that is named after a model."""
    flags = [
        options.method_option(model.name, several=True),
        options.level_options,
        options.digits_option,
    ]
    if model.gives_rates:
        flags.append(options.exposure_option)
    if any(method.pieces for method in model.offered):
        flags.append(_pieces_option)
    # The expected limit of a single count has its own command, since it needs no count.
    if model.sensitivity and model.row:
        flags.append(_sensitivity_option)
    if model.cls:
        flags.append(_mu_option)
    return model_command(
        model, HELP[model.name].interval, [*flags, options.json_option], partial(_run, model)
    )


def _run(
    model: Model,
    inputs: Arguments,
    as_json: bool,
    pieces: bool = False,
    sensitivity: bool = False,
    **flags: Any,
) -> None:
    settings = options.given(flags)
    if pieces:
        _show_pieces(model, inputs, settings, as_json)
    elif model.cls and "mu" in settings:
        if sensitivity:
            raise click.UsageError("--mu gives CLs and --sensitivity gives limits; give only one.")
        _show_cls(model, partial(call_with_exact_totals, model.cls, inputs), settings, as_json)
    elif sensitivity and model.inputs[0].name not in inputs:
        _show_blind(model, inputs, settings, as_json)
    else:
        with showing_progress():
            intervals = _intervals(model, inputs, settings)
            expected = _expected_limit(model, inputs, settings) if sensitivity else None
        several = settings.get("method") == "all" or "," in settings.get("method", "")
        _show_intervals(intervals, several, expected, as_json)


def _intervals(model: Model, inputs: Arguments, settings: Arguments) -> list[Interval]:
    """The interval of each method that --method names."""
    compute = partial(call_with_exact_totals, model.interval, inputs)
    shared = {name: value for name, value in settings.items() if name not in ("method", "upper_cl")}
    raised = {name for name, method in model.methods.items() if method.takes_upper_cl}

    def interval(method: str) -> Interval:
        return compute(**{**(settings if method in raised else shared), "method": method})

    text = settings.get("method", "")
    if text == "all":
        return _every_interval(model, interval, raised)
    if "," not in text:
        return [compute(**settings)]
    names = list(dict.fromkeys(name.strip() for name in text.split(",")))
    for name in names:
        # A mistyped name is refused before any work, and so is a --upper-cl that no method takes.
        model.procedure(
            name, upper_cl=settings.get("upper_cl") if raised.isdisjoint(names) else None
        )
    return list(map(interval, names))


def _every_interval(
    model: Model, interval: Callable[[str], Interval], raised: set[str]
) -> list[Interval]:
    """A method that refuses the inputs is left out with a warning, unless all of them do."""
    intervals: list[Interval] = []
    refusals: list[InputError] = []
    for name in model.methods:
        if intervals and name not in model.methods_for(dict(intervals[0]._inputs)):
            continue
        try:
            intervals.append(interval(name))
        except InputError as error:
            if name in raised and error._argument == "upper_cl":
                raise
            refusals.append(error)
    if not intervals:
        raise refusals[0]
    for message in dict.fromkeys(map(str, refusals)):
        warn(f"left out: {message}")
    return intervals


def _expected_limit(model: Model, inputs: Arguments, settings: Arguments) -> Sensitivity:
    assert model.sensitivity is not None
    shared = {name: settings[name] for name in ("cl", "alpha", "digits") if name in settings}
    return call_with_exact_totals(model.sensitivity, inputs, **shared)


def _show_blind(model: Model, inputs: Arguments, settings: Arguments, as_json: bool) -> None:
    """The expected limits alone, for a search that has no counts yet."""
    method = ASYMPTOTIC_CLS.name
    if settings.get("method", method) != method or "upper_cl" in settings:
        raise click.UsageError(
            f"with no counts there are only the expected limits, which are those of {method}; "
            "leave out --method and --upper-cl."
        )
    with showing_progress():
        expected = _expected_limit(model, inputs, settings)
    if as_json:
        show.print_json({"sensitivity": expected.to_dict()})
    else:
        show.print_fields(*show.expected_limit_fields(expected), *show.method_fields(expected))


def _show_intervals(
    intervals: list[Interval], several: bool, expected: Sensitivity | None, as_json: bool
) -> None:
    records = [interval.to_dict() for interval in intervals] if as_json else []
    fields = show.comparison_fields(intervals) if several else show.interval_fields(intervals[0])
    if expected is not None:
        if expected.method not in {interval.method for interval in intervals}:
            warn(
                f"the expected limits are those of {expected.method}, and the interval is not; "
                f"for an observed limit to compare with them, give --method {expected.method}"
            )
        records = [{**record, "sensitivity": expected.to_dict()} for record in records]
        origin = f"{expected.method}, with any uncertain backgrounds fitted to the counts at mu = 0"
        fields += [*show.expected_limit_fields(expected), ("expected from", origin)]
    if as_json:
        show.print_json(records if several else records[0])
    else:
        show.print_fields(*fields)


def _show_cls(
    model: Model, compute: Callable[..., CLs], settings: Arguments, as_json: bool
) -> None:
    method = settings.pop("method", ASYMPTOTIC_CLS.name)
    if model.methods.get(method) is not ASYMPTOTIC_CLS:
        raise click.UsageError(f"--mu gives CLs by {ASYMPTOTIC_CLS.name} only; leave out --method.")
    for name in ("cl", "alpha", "upper_cl"):
        if name in settings:
            raise click.UsageError(
                f"--mu gives CLs, which needs no level; leave out {options.flag(name)}. A strength "
                "is excluded at the level cl if its CLs is at most 1 - cl."
            )
    with showing_progress():
        result = compute(**settings)
    if as_json:
        show.print_json(result.to_dict())
    else:
        show.print_fields(*show.cls_fields(result), ("method", method))


def _show_pieces(model: Model, inputs: Arguments, settings: Arguments, as_json: bool) -> None:
    with_gaps = [method.name for method in model.offered if method.pieces]
    if settings.get("method") not in with_gaps:
        choices = " or ".join(with_gaps)
        raise click.UsageError(f"--pieces needs --method {choices}; no other has gaps.")
    # Errors of 0 drop out here, and any other is refused.
    given = model.read(**inputs).inputs
    model.procedure_for(given, settings["method"])
    with showing_progress():
        pieces = poisson_accepted_set(**given, **settings)
    if as_json:
        show.print_json([piece.to_dict() for piece in pieces])
    else:
        rows = [(f"piece {number}", str(piece)) for number, piece in enumerate(pieces, 1)]
        show.print_fields(*rows, *show.method_fields(pieces[0]))
