from refbelts._certify.claims import result_claims
from refbelts._certify.judge import judge


def certified(result):
    """Whether the independent checker on Arb proves a result's digits."""
    return not any(map(judge, result_claims(result.to_dict(), "result")))
