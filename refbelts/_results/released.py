"""Open the first release's pickles of posteriors, which held their working parts."""

from contextlib import suppress
from typing import Any

from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._inputs.exact import read_real


def released_inputs(state: dict[str, Any], has_events: bool) -> dict[str, Any]:
    """Take the working parts out of a pickle's state, and give the inputs that they came from."""
    inner, scale = vars(state.pop("_posterior")), state.pop("_scale")
    events, text = state.pop("_events"), state.pop("_observation")
    if "x" in inner:
        return {"x": inner["x"] * scale, "sigma": scale}
    if "_odds" not in inner:
        n, background = inner["n"], inner["background"]
        observed = {"ratios": [1] * n + [0] * (events - n)} if has_events else {"n": n}
        return {**observed, "background": background}
    # Only r/b matters, so any b serves if its text was cut short.
    background = mpq(1)
    with suppress(InputError):
        background = read_real("b", text.partition("b = ")[2])
    ratios = [odds * background for odds in inner["_odds"]]
    return {"ratios": ratios + [0] * (events - len(ratios)), "background": background}
