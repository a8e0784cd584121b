"""Belts and coverage curves."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from gmpy2 import isqrt, mpq

from refbelts._inputs.exact import (
    Number,
    check_size,
    input_error,
    read_count,
    read_mean,
    read_positive,
    read_real,
    shown,
)
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods.belt_limits import check_belt_limit
from refbelts._methods.procedure import Procedure
from refbelts._posteriors.gaussian import Gaussian
from refbelts._posteriors.poisson import Poisson
from refbelts.plot import _curves as curves
from refbelts.plot._labels import stated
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
    ax: Axes | None = None,
) -> Axes:
    """Both ends of the interval for each count from 0 to `max_n`, as steps.

    >>> from matplotlib.figure import Figure
    >>> poisson_belt(3, methods=["shortest", "upper"], ax=Figure().subplots()).get_xlabel()
    'observed count n'
    """
    procedures = read_procedures("poisson", methods, cl, alpha, upper_cl)
    mean = read_mean("background", background)
    last = int(mean) + 4 * isqrt(int(mean)) + 8 if max_n is None else read_count("max_n", max_n)
    for procedure in procedures:
        check_belt_limit(procedure, mpq(0), mpq(last), "max_n")
    ax = axes(ax)
    for procedure, style in styled(procedures):
        ends = curves.ends(procedure, [Poisson(n, mean) for n in range(last + 1)])
        xs = [n + half for n in range(last + 1) for half in (-0.5, 0.5)]
        steps = [step for pair in ends for step in (pair, pair)]
        ax.plot(*curves.both_edges(xs, steps), **style)
    ax.locator_params(axis="x", integer=True)
    title = "Poisson belt", stated("b", mean)
    return finish(ax, procedures, title, "observed count n", "signal θ")


def gaussian_belt(
    sigma: Number = 1,
    *,
    methods: str | Sequence[str] = "shortest",
    min_x: Number | None = None,
    max_x: Number | None = None,
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Both ends of the interval for x from `min_x` to `max_x`, by default −3 to 4 sigma.

    >>> from matplotlib.figure import Figure
    >>> gaussian_belt(methods="central", ax=Figure().subplots()).get_title()
    'Gaussian belt, σ = 1, 90%'
    """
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
    xs, unit, ax = curves.spaced(start, stop, 140), float(scale), axes(ax)
    for procedure, style in styled(procedures):
        ends = curves.ends(procedure, [Gaussian(x) for x in xs])
        scaled = [(lower * unit, upper * unit) for lower, upper in ends]
        ax.plot(*curves.both_edges([float(x) * unit for x in xs], scaled), **style)
    return finish(ax, procedures, ("Gaussian belt", stated("σ", scale)), "measured x", "mean θ")


def poisson_coverage(
    background: Number = 0,
    *,
    methods: str | Sequence[str] = "shortest",
    max_theta: Number = 12,
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The coverage from θ = 0 to `max_theta`. A faint upright line marks each jump.

    >>> from matplotlib.figure import Figure
    >>> poisson_coverage(3, max_theta=2, ax=Figure().subplots()).get_ylabel()
    'coverage probability'
    """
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
    return _finish_coverage(ax, procedures, ("Poisson coverage", stated("b", mean)), "signal θ")


def gaussian_coverage(
    sigma: Number = 1,
    *,
    methods: str | Sequence[str] = "shortest",
    max_theta: Number | None = None,
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The coverage from θ = 0 to `max_theta`, by default 6 sigma.

    >>> from matplotlib.figure import Figure
    >>> gaussian_coverage(methods="central", ax=Figure().subplots()).get_xlabel()
    'mean θ'
    """
    procedures = read_procedures("gaussian", methods, cl, alpha, upper_cl)
    scale = check_scale("sigma", read_positive("sigma", sigma))
    top = mpq(6) if max_theta is None else read_positive("max_theta", max_theta) / scale
    check_size("max_theta/sigma", top)
    ax = axes(ax)
    for procedure, style in styled(procedures):
        thetas, values = zip(*curves.gaussian_coverage(procedure, top), strict=True)
        ax.plot([theta * float(scale) for theta in thetas], values, **style)
    return _finish_coverage(ax, procedures, ("Gaussian coverage", stated("σ", scale)), "mean θ")


def _finish_coverage(
    ax: Axes, procedures: list[Procedure], title: Sequence[str], xlabel: str
) -> Axes:
    nominal = float(procedures[0].level.cl(64))
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.axhline(nominal, color="0.6", linewidth=0.9, zorder=1, label="nominal level")
    return finish(ax, procedures, title, xlabel, "coverage probability")
