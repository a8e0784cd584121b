"""pwkit's Kraft, Burrows & Nousek interval, for the suite poisson-shortest."""

from pwkit.kbn_conf import kbn_conf


def interval(n, background, cl):
    return kbn_conf(n, background, cl)
