"""`refbelts MODEL`: the command that gives a model's interval."""

from collections.abc import Callable
from functools import partial
from typing import Any

import click

from refbelts import CLs, Interval, Sensitivity, poisson_accepted_set
from refbelts._cli import options, show
from refbelts._cli.file_options import warn
from refbelts._cli.model_help import HELP
from refbelts._cli.models import model_command
from refbelts._cli.progress import showing_progress
from refbelts._cli.several_methods import for_each_method, names_several
from refbelts._methods.asymptotic_cls import ASYMPTOTIC_CLS
from refbelts._models.model import Model
from refbelts._models.poisson import EFFICIENCY_ERROR
from refbelts._results.result import Result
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
    "For small counts or another method, use `refbelts sensitivity binned`.",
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
    # Only the expected limit of bins can depend on the observed counts.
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
    if sensitivity or "mu" in settings:
        _remove_efficiency_error(inputs, "--sensitivity" if sensitivity else "--mu")
    if pieces:
        _show_pieces(model, inputs, settings, as_json)
    elif model.cls and "mu" in settings:
        if sensitivity:
            raise click.UsageError("--mu gives CLs and --sensitivity gives limits; give only one.")
        _show_cls(model, partial(call_with_exact_totals, model.cls, inputs), settings, as_json)
    elif sensitivity and model.inputs[0].name not in inputs:
        _show_blind(model, inputs, settings, as_json)
    else:
        compute = partial(call_with_exact_totals, model.interval, inputs)
        with showing_progress():
            intervals = for_each_method(model, compute, settings)
            expected = _expected_limit(model, inputs, settings) if sensitivity else None
        _show_intervals(intervals, names_several(settings), expected, as_json)


def _remove_efficiency_error(inputs: Arguments, flag: str) -> None:
    """Asymptotic CLs takes the efficiency as known, so any error but 0 is refused."""
    name = EFFICIENCY_ERROR.name
    if EFFICIENCY_ERROR.read(name, inputs.pop(name, 0)):
        raise click.UsageError(
            f"{flag} uses {ASYMPTOTIC_CLS.name}, which takes no --efficiency-error; leave out "
            "one of the two. For an expected limit with that error, use `refbelts sensitivity "
            "binned FILE --method upper`."
        )


def _expected_limit(model: Model, inputs: Arguments, settings: Arguments) -> Sensitivity:
    assert model.sensitivity is not None
    shared = {name: settings[name] for name in ("cl", "alpha", "digits") if name in settings}
    return call_with_exact_totals(model.sensitivity, inputs, **shared)


def _show_blind(model: Model, inputs: Arguments, settings: Arguments, as_json: bool) -> None:
    """The expected limits alone, for a search that has no counts yet."""
    method = ASYMPTOTIC_CLS.name
    if settings.get("method", method) != method or "upper_cl" in settings:
        raise click.UsageError(
            f"with no counts, --sensitivity gives only the expected limits of {method}; leave out "
            "--method and --upper-cl, or give them to `refbelts sensitivity binned FILE`."
        )
    with showing_progress():
        expected = _expected_limit(model, inputs, settings)
    fields = [*show.expected_limit_fields(expected), *show.method_fields(expected)]
    show.print_results([expected], {"sensitivity": expected.to_dict()} if as_json else None, fields)


def _show_intervals(
    intervals: list[Interval], several: bool, expected: Sensitivity | None, as_json: bool
) -> None:
    results: list[Result] = list(intervals)
    fields = show.comparison_fields(intervals) if several else show.interval_fields(intervals[0])
    if expected is not None:
        if expected.method not in {interval.method for interval in intervals}:
            warn(
                f"the expected limits are those of {expected.method}, and the interval is not; "
                f"give --method {expected.method} for an observed limit to compare with them, or "
                f"use `refbelts sensitivity binned FILE --method {intervals[0].method}`"
            )
        results.append(expected)
        fields += [*show.expected_limit_fields(expected), show.FITTED_TO_COUNTS]
    record: object = None
    if as_json:
        added = {"sensitivity": expected.to_dict()} if expected else {}
        records = [interval.to_dict() | added for interval in intervals]
        record = records if several else records[0]
    show.print_results(results, record, fields)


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
    show.print_result(result, [*show.cls_fields(result), ("method", method)], as_json)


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
    records = [piece.to_dict() for piece in pieces] if as_json else None
    rows = [(f"piece {number}", str(piece)) for number, piece in enumerate(pieces, 1)]
    show.print_results(pieces, records, [*rows, *show.method_fields(pieces[0])])
