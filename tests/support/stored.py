"""Objects of every kind that users can pickle.

tests/results/release-1.pickle holds `objects()` as commit 3f7013c pickled it.
"""

import refbelts
from refbelts import coverage, golden, plot, proofs


def objects():
    posteriors = [
        refbelts.PoissonPosterior(10, "2.88"),
        refbelts.GaussianPosterior("-0.5", "0.25"),
        refbelts.EventPosterior([0.2, 0, 5, "1/3"], 3),
        refbelts.EventPosterior([1 + k % 7 for k in range(70)], "30.5"),
        refbelts.EventPosterior([2, 5], 0),
        refbelts.EventPosterior([0, 0], 2),
    ]
    for posterior in posteriors:
        posterior.cdf(2, digits=5)  # The first release also stored what this leaves behind.
    return [
        refbelts.poisson_interval(10, 3, method="conservative", upper_cl="0.95", exposure=7),
        refbelts.event_interval([5, "1/3"], 1, digits=6),
        *refbelts.poisson_accepted_set(0, 8, cl=0.99, method="feldman-cousins-raw", digits=4),
        refbelts.poisson_sensitivity(1, digits=4),
        coverage.poisson_coverage_range(1, max_theta=2, digits=5),
        *posteriors,
        golden.cases("events-upper")[0],
        proofs.prove("quoted-bound").claims[0].steps[0],
        refbelts.InputError("n = -1 is negative"),
        refbelts.poisson_interval,
        plot.poisson_belt,
    ]
