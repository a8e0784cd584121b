"""The factors of an event posterior."""

from refbelts._posteriors.event_series import Factors


def singles(shifts):
    """One event for each shift."""
    return Factors(shifts, [1] * len(shifts))
