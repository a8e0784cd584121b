"""ROOT's TFeldmanCousins at its default grid, for the suite poisson-feldman-cousins-raw."""

from ROOT import TFeldmanCousins

# ROOT compiles its bindings at the first call, which should not count against a case's time.
TFeldmanCousins(0.9).CalculateUpperLimit(0, 0)


def interval(n, background, cl):
    calculator = TFeldmanCousins(cl)
    upper = calculator.CalculateUpperLimit(float(n), background)
    return calculator.GetLowerLimit(), upper
