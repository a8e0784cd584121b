"""A posterior with its intervals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gmpy2 import mpq

from refbelts._models import MODELS
from refbelts._numerics.exact import Number, read_real, refuse
from refbelts._numerics.level import DEFAULT_CL
from refbelts._results.distribution import Distribution
from refbelts.plot import _curves as curves
from refbelts.plot._style import DIGITS, axes, check_scale, finish, read_procedures, styled

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def posterior(
    distribution: Distribution,
    *,
    methods: str | Sequence[str] = "shortest",
    cl: Number = DEFAULT_CL,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The density, with the first method's interval shaded and a bar below it for each method.

    >>> from matplotlib.figure import Figure
    >>> from refbelts import PoissonPosterior
    >>> posterior(PoissonPosterior(7, 3), ax=Figure().subplots()).get_ylabel()
    'posterior density'
    """
    model = next((m.name for m in MODELS.values() if isinstance(distribution, m.posterior)), None)
    if model is None:
        raise refuse("distribution", distribution, "is not a posterior; give a PoissonPosterior")
    procedures = read_procedures(model, methods, cl, alpha, upper_cl, distribution._observed.inputs)
    check_scale("sigma", distribution._scale)
    results = (distribution._observed.interval(procedure, 40) for procedure in procedures)
    intervals = [[read_real("an end", str(end)) for end in result._ends] for result in results]
    bulk = [read_real("theta", f("0.001", digits=40)) for f in (distribution.ppf, distribution.isf)]
    start = max(min(bulk[0], *(lower for lower, _ in intervals)), mpq(0))
    stop = max(bulk[1], *(upper for _, upper in intervals))
    start = max(start - (stop - start) / 20, mpq(0))
    # Doubles cannot resolve a narrow peak far from 0, so it is drawn about a round origin.
    origin = mpq(int(start)) if (stop - start) * 10**9 < start else mpq(0)

    shade = [max(end, start) for end in intervals[0]]
    thetas = sorted({*curves.spaced(start, stop + (stop - start) / 20, 160), *shade})
    xs = [float(theta - origin) for theta in thetas]
    ys = [float(distribution.pdf(theta, digits=DIGITS)) for theta in thetas]
    ax = axes(ax)
    ax.plot(xs, ys, color="0.25", linewidth=1)
    ax.fill_between(xs, ys, where=[shade[0] <= t <= shade[1] for t in thetas], color="0.85")
    for row, ((_, style), ends) in enumerate(zip(styled(procedures), intervals, strict=True), 1):
        height = -0.045 * row * max(ys)
        ax.plot([float(end - origin) for end in ends], [height] * 2, marker="|", **style)
    ax.set_yticks([tick for tick in ax.get_yticks() if 0 <= tick <= 1.05 * max(ys)])
    xlabel = f"θ − {origin}" if origin else "θ"
    return finish(
        ax,
        procedures[0],
        f"{model.capitalize()} posterior, {distribution._describe()}",
        xlabel,
        "posterior density",
    )
