"""What a claim does not say: the cases that make its sentence as narrow as it is."""

from scipy.stats import poisson

from refbelts import poisson_interval
from refbelts.coverage import poisson_conditional_coverage


def test_a_new_counts_interval_covers_far_less_often_than_the_conditional_coverage():
    # Given no background events, the new count is Poisson with the mean θ.
    theta, background = 5, 10
    intervals = [poisson_interval(m, background, digits=5) for m in range(40)]
    covering = [m for m, (lower, upper) in enumerate(intervals) if lower <= theta <= upper]
    assert covering == list(range(8, 22))
    assert round(poisson.pmf(covering, theta).sum(), 3) == 0.133
    # At n = 0 the bounds on K are ε and 1, and K first reaches ε = 0.1 at the count 2.
    assert poisson.cdf(1, theta) < 0.1 < poisson.cdf(2, theta)
    conditional = float(poisson_conditional_coverage(theta, 0, background, digits=6))
    assert conditional == round(poisson.sf(1, theta), 6)
