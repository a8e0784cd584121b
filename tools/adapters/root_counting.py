"""ROOT's TRolke and its binomial test, for the on/off suites. Its tau is 1/scale."""

from ROOT import RooStats, TRolke


def rolke(n_on, n_off, scale, cl, bounded):
    if n_off != int(n_off) or max(n_on, n_off) >= 2**31:
        raise NotImplementedError  # It takes Int_t.
    calculator = TRolke(cl)
    calculator.SetBounding(bounded)
    calculator.SetPoissonBkgKnownEff(n_on, int(n_off), 1 / scale, 1.0)
    return calculator.GetLowerLimit(), calculator.GetUpperLimit()


def bounded_interval(n_on, n_off, scale, cl):
    return rolke(n_on, n_off, scale, cl, True)


def unbounded_upper_limit(n_on, n_off, scale, cl):
    return rolke(n_on, n_off, scale, cl, False)[1]


def binomial_p(n_on, n_off, scale):
    return RooStats.NumberCountingUtils.BinomialWithTauObsP(float(n_on), float(n_off), 1 / scale)


def binomial_z(n_on, n_off, scale):
    return RooStats.NumberCountingUtils.BinomialWithTauObsZ(float(n_on), float(n_off), 1 / scale)


# ROOT compiles its bindings at the first call, which should not count against a case's time.
bounded_interval(5, 5, 1.0, 0.9)
binomial_p(5, 5, 1.0)
binomial_z(5, 5, 1.0)
