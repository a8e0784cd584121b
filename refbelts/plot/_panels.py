"""Belts and coverage curves."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from gmpy2 import isqrt, mpq

from refbelts._data.counts import Counts
from refbelts._data.measurement import Measurement
from refbelts._inputs.exact import (
    Number,
    check_size,
    input_error,
    read_count,
    read_exposure,
    read_mean,
    read_positive,
    read_real,
    shown,
)
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods.belt_limits import check_belt_limit
from refbelts._methods.procedure import Procedure
from refbelts._models.onoff import read_onoff
from refbelts.plot import _curves as curves
from refbelts.plot._labels import check_labels, input_label, input_labels, rate_unit, with_unit
from refbelts.plot._style import axes, check_scale, finish, read_procedures, styled

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def poisson_belt(
    background: Number = 0,
    *,
    methods: str | Sequence[str] = "shortest",
    max_n: Number | None = None,
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    exposure: Number = 1,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the confidence belt for a count: both ends of the interval for each n, as steps.

    Parameters
    ----------
    background : number, default 0
        The known mean number of background events.
    methods : str or sequence of str, default "shortest"
        The methods to draw, or "all".
    max_n : int, optional
        The largest count to draw. By default it is about b + 4√b + 8, for the background b.
    cl, alpha, upper_cl, exposure : optional
        As in `refbelts.poisson_interval`.
    title : str, optional
        Replaces the title, and is shown as it is typed. "" gives none.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> poisson_belt(3, methods=["shortest", "upper"], ax=Figure().subplots()).get_xlabel()
    'observed count $n$'
    """
    check_labels(title=title)
    procedures = read_procedures("poisson", methods, cl, alpha, upper_cl)
    mean = read_mean("background", background)
    time = check_scale("exposure", read_exposure(exposure))
    last = int(mean) + 4 * isqrt(int(mean)) + 8 if max_n is None else read_count("max_n", max_n)
    for procedure in procedures:
        check_belt_limit(procedure, mpq(0), mpq(last), "max_n")
    ax = axes(ax)
    for procedure, style in styled(procedures):
        ends = curves.ends(procedure, [Counts.known(n, mean) for n in range(last + 1)])
        xs = [n + half for n in range(last + 1) for half in (-0.5, 0.5)]
        rates = [(lower / float(time), upper / float(time)) for lower, upper in ends]
        steps = [step for pair in rates for step in (pair, pair)]
        ax.plot(*curves.both_edges(xs, steps), **style)
    ax.locator_params(axis="x", integer=True)
    subject, ylabel = ["Poisson belt", input_label("b", mean)], "signal $θ$"
    if time != 1:
        subject.append(input_label("exposure", time))
        ylabel = with_unit("signal rate $θ/T$", rate_unit(exposure))
    return finish(ax, procedures, subject, "observed count $n$", ylabel, title)


def gaussian_belt(
    sigma: Number = 1,
    *,
    methods: str | Sequence[str] = "shortest",
    min_x: Number | None = None,
    max_x: Number | None = None,
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the confidence belt for a Gaussian measurement: both ends of the interval against x.

    Parameters
    ----------
    sigma : number, default 1
        The standard deviation of the measurement.
    methods : str or sequence of str, default "shortest"
        The methods to draw, or "all".
    min_x, max_x : number, optional
        The range of x. By default it is −3·sigma to 4·sigma.
    cl, alpha, upper_cl : optional
        As in `refbelts.poisson_interval`.
    title : str, optional
        Replaces the title, and is shown as it is typed. "" gives none.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> gaussian_belt(methods="central", ax=Figure().subplots()).get_title()
    'Gaussian belt, $σ$ = 1, 90%'
    """
    check_labels(title=title)
    procedures = read_procedures("gaussian", methods, cl, alpha, upper_cl)
    scale = check_scale("sigma", read_positive("sigma", sigma))
    start, stop = (
        mpq(default) if x is None else check_size(f"{name}/sigma", read_real(name, x) / scale)
        for name, x, default in (("min_x", min_x, -3), ("max_x", max_x, 4))
    )
    if start >= stop:
        raise input_error(
            "min_x", start * scale, f"is not below max_x = {shown(stop * scale)}; lower it"
        )
    xs, unit, ax = curves.linspace(start, stop, 140), float(scale), axes(ax)
    for procedure, style in styled(procedures):
        ends = curves.ends(procedure, [Measurement(x) for x in xs])
        scaled = [(lower * unit, upper * unit) for lower, upper in ends]
        ax.plot(*curves.both_edges([float(x) * unit for x in xs], scaled), **style)
    subject = "Gaussian belt", input_label("sigma", scale)
    return finish(ax, procedures, subject, "measured $x$", "mean $θ$", title)


def poisson_coverage(
    background: Number = 0,
    *,
    methods: str | Sequence[str] = "shortest",
    max_theta: Number = 12,
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the coverage for a count against θ. A faint vertical line marks each jump.

    Parameters
    ----------
    background : number, default 0
        The known mean number of background events.
    methods : str or sequence of str, default "shortest"
        The methods to draw, or "all".
    max_theta : number, default 12
        The upper end of the range of θ.
    cl, alpha, upper_cl : optional
        As in `refbelts.poisson_interval`.
    title : str, optional
        Replaces the title, and is shown as it is typed. "" gives none.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> poisson_coverage(3, max_theta=2, ax=Figure().subplots()).get_ylabel()
    'coverage probability'
    """
    check_labels(title=title)
    procedures = read_procedures("poisson", methods, cl, alpha, upper_cl)
    mean, top = (
        read_mean("background", background),
        check_scale("max_theta", read_positive("max_theta", max_theta)),
    )
    every = [curves.poisson_coverage(procedure, mean, top) for procedure in procedures]
    ax = axes(ax)
    for (_, style), pieces in zip(styled(procedures), every, strict=True):
        ax.plot(*zip(*(p for piece in pieces for p in (*piece, curves.GAP)), strict=True), **style)
        jumps = [p for left, right in pairwise(pieces) for p in (left[-1], right[0], curves.GAP)]
        ax.plot(*zip(*jumps, strict=True), color=style["color"], linewidth=0.5, alpha=0.35)
    subject = "Poisson coverage", input_label("b", mean)
    return _finish_coverage(ax, procedures, subject, "signal $θ$", title)


def onoff_coverage(
    background: Number,
    scale: Number | None = None,
    *,
    methods: str | Sequence[str] = "shortest",
    max_theta: Number = 12,
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the coverage for on/off counts against θ, where both counts vary.

    The curve has a jump at each end of each interval, and is sampled at 1,201 values of θ.

    Parameters
    ----------
    background : number
        The true mean number of background events in the on region.
    scale : number
        The on region's size over the off region's. It is required.
    methods : str or sequence of str, default "shortest"
        The methods to draw, or "all".
    max_theta : number, default 12
        The upper end of the range of θ.
    cl, alpha, upper_cl : optional
        As in `refbelts.onoff_interval`.
    title : str, optional
        Replaces the title, and is shown as it is typed. "" gives none.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If more than 25,000 pairs of counts are likely, since each needs its interval.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> onoff_coverage(0.5, 1, max_theta=1, ax=Figure().subplots()).get_title()
    'On/off coverage, $b$ = 0.5, scale = 1, 90% credibility'
    """
    check_labels(title=title)
    procedures = read_procedures("onoff", methods, cl, alpha, upper_cl)
    mean, ratio = read_mean("background", background), read_onoff(0, 0, scale).inputs["scale"]
    top = check_scale("max_theta", read_positive("max_theta", max_theta))
    for procedure in procedures:
        check_belt_limit(procedure, mean, top, "background + max_theta")
    every = [curves.onoff_coverage(procedure, mean, ratio, top) for procedure in procedures]
    ax = axes(ax)
    for (_, style), points in zip(styled(procedures), every, strict=True):
        ax.plot(*zip(*points, strict=True), **style)
    subject = "On/off coverage", *input_labels({"b": mean, "scale": ratio})
    return _finish_coverage(ax, procedures, subject, "signal $θ$", title)


def gaussian_coverage(
    sigma: Number = 1,
    *,
    methods: str | Sequence[str] = "shortest",
    max_theta: Number | None = None,
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the coverage for a Gaussian measurement against θ.

    Parameters
    ----------
    sigma : number, default 1
        The standard deviation of the measurement.
    methods : str or sequence of str, default "shortest"
        The methods to draw, or "all".
    max_theta : number, optional
        The upper end of the range of θ. By default it is 6·sigma.
    cl, alpha, upper_cl : optional
        As in `refbelts.poisson_interval`.
    title : str, optional
        Replaces the title, and is shown as it is typed. "" gives none.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> gaussian_coverage(methods="central", ax=Figure().subplots()).get_xlabel()
    'mean $θ$'
    """
    check_labels(title=title)
    procedures = read_procedures("gaussian", methods, cl, alpha, upper_cl)
    scale = check_scale("sigma", read_positive("sigma", sigma))
    top = mpq(6) if max_theta is None else read_positive("max_theta", max_theta) / scale
    check_size("max_theta/sigma", top)
    ax = axes(ax)
    for procedure, style in styled(procedures):
        thetas, values = zip(*curves.gaussian_coverage(procedure, top), strict=True)
        ax.plot([theta * float(scale) for theta in thetas], values, **style)
    subject = "Gaussian coverage", input_label("sigma", scale)
    return _finish_coverage(ax, procedures, subject, "mean $θ$", title)


def _finish_coverage(
    ax: Axes, procedures: list[Procedure], subject: Sequence[str], xlabel: str, title: str | None
) -> Axes:
    nominal = float(procedures[0].level.cl(64))
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.axhline(nominal, color="0.6", linewidth=0.9, zorder=1, label="nominal level")
    return finish(ax, procedures, subject, xlabel, "coverage probability", title)
