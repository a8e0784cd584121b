from refbelts._certify.claims import _result_claim
from refbelts._certify.judge import judge


def certified(result):
    """Whether the independent checker on Arb proves a result's digits."""
    return judge(_result_claim(result.to_dict(), "result")) == []
