"""Load a suite by its name, or suggest the suites that a wrong name may mean."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from refbelts import golden
from refbelts._inputs.exact import input_error

#: Other codes' and papers' words, in lower case and without separators, and what they may mean.
_OTHER_NAMES = {
    "cls": ("upper", "asymptotic-cls"),
    "pyhf": ("binned-uncertain-cls",),
    **dict.fromkeys(("kbn", "kraft", "kraftburrowsnousek", "hpd"), ("shortest",)),
    **dict.fromkeys(("bayes", "bayesian"), ("shortest", "upper", "equal-tailed")),
    **dict.fromkeys(("fc", "unified", "tfeldmancousins"), ("feldman-cousins",)),
    **dict.fromkeys(("garwood", "frequentistconfidence", "neyman", "classical"), ("central",)),
    **dict.fromkeys(("rolke", "trolke", "wstat"), ("onoff-profile-likelihood",)),
    **dict.fromkeys(("cash", "cstat"), ("poisson-profile-likelihood",)),
    **dict.fromkeys(("lima", "liandma"), ("onoff-z-likelihood-ratio",)),
    **dict.fromkeys(("gammainc", "gammaincc", "incompletegamma"), ("gamma-tails",)),
    **dict.fromkeys(("ndtri", "qnorm", "probit"), ("normal-ppf",)),
    "sqrtts": ("z-likelihood-ratio",),
    "zbi": ("onoff-z-exact",),
    "significance": ("p-value", "z-exact", "z-likelihood-ratio"),
    "iso11929": ("gaussian-equal-tailed", "gaussian-shortest"),
    "expectedlimit": ("sensitivity", "cls-limits"),
    "aplimits": ("detection-limit",),
}
#: At most this many suites are named for each meaning.
_MAX_SUGGESTIONS = 6


def load_suite(name: str) -> golden.Suite:
    """The golden suite of this name."""
    suites = golden.suites()
    if not isinstance(name, str) or name in suites:
        return golden.load(name)
    remedy = "'refbelts golden list' names them all"
    if groups := near_names(name, suites):
        remedy = f"did you mean {'; or '.join(', '.join(group) for group in groups)}? {remedy}"
    raise input_error("suite", name, f"is not a golden suite; {remedy}")


def near_names(name: str, suites: Sequence[str]) -> list[list[str]]:
    """The suites that a name may mean, in a list for each meaning.

    >>> suites = ["poisson-upper", "onoff-upper", "poisson-asymptotic-cls"]
    >>> near_names("CLs", suites)
    [['poisson-upper', 'onoff-upper'], ['poisson-asymptotic-cls']]
    >>> near_names("poison_uper", suites)
    [['poisson-upper']]
    """
    words = re.findall("[a-z0-9]+", name.lower()[:100])
    vocabulary = sorted({word for suite in suites for word in suite.split("-")})
    groups = []
    for meaning in _meanings(words):
        close = (get_close_matches(word, vocabulary, 1, 0.75) or [word] for word in meaning)
        wanted = {match for [match] in close}
        found = [suite for suite in suites if wanted and wanted <= set(suite.split("-"))]
        if found:
            groups.append(sorted(found, key=lambda suite: suite.count("-"))[:_MAX_SUGGESTIONS])
    if not groups and (similar := get_close_matches("-".join(words), suites, 3)):
        groups.append(similar)
    return groups


def _meanings(words: list[str]) -> list[list[str]]:
    """The words with another code's name, which may span several, replaced by each of ours."""
    for width in range(len(words), 0, -1):
        for start in range(len(words) - width + 1):
            if ours := _OTHER_NAMES.get("".join(words[start : start + width])):
                rest = words[:start] + words[start + width :]
                return [rest + each.split("-") for each in ours]
    return [words]
