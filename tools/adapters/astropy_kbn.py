"""astropy's Kraft, Burrows & Nousek interval, for the suite poisson-shortest."""

from astropy.stats import poisson_conf_interval


def interval(n, background, cl):
    return poisson_conf_interval(
        n, "kraft-burrows-nousek", background=background, confidence_level=cl
    )
