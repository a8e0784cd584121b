"""What to tell a user who asks for something that is not offered, or calls it by another name."""

import re

ONOFF_COVERAGE_RANGE = (
    "the extremes of coverage are not offered for on/off counts; give --theta, or draw the curve "
    "with `refbelts plot coverage onoff`"
)

NEEDS_NO_COUNT = "the result is for an experiment that is yet to be done, and so needs no count"
NAME_THE_MODEL = (
    "name the model first, and then give its inputs: `poisson -b B`, with any --background-error, "
    "or `onoff N_OFF --scale A`"
)

_PLANNED = r"(sensitivity|detection-limit)( \w+)?"
_CATALOGUE = "table|plot limits"
_EFFICIENCY = r"--(signal-|sig-)?(eff|eff?ic[ie]+ncy|acceptance)(-column)?"
_SYSTEMATIC = r"--(sys|syst|systematics?|unc|uncertainty|err|error|nuisance)(-error)?"

#: A pattern for the command's words, one for the flag or word that it does not take, and the
#: advice. The first that fits is given.
_ADVICE = (
    (
        r".*onoff|sensitivity|detection-limit|table|plot limits",
        "--tau(-column)?",
        "tau is the off region's size over the on region's; give its inverse to --scale, as in "
        "--scale 1/5 for tau = 5",
    ),
    (
        r".*poisson",
        "--tau|--scale|--n-off",
        "a background that was counted in an off region needs the model onoff in place of poisson, "
        "whose --scale is the on region's size over the off region's, or 1/tau",
    ),
    (
        r"significance \w+",
        f"--efficiency-error|--exposure|{_EFFICIENCY}",
        "a significance tests the background alone, and so depends on neither the signal "
        "efficiency nor the exposure; leave out {word}",
    ),
    (
        "significance",
        "gaussian",
        "a significance is offered only for counts, as poisson or onoff; that of a Gaussian "
        "measurement is x/sigma",
    ),
    (
        "significance",
        "events",
        "a significance is not offered for a list of events; `refbelts significance poisson` gives "
        "that of their number",
    ),
    ("sensitivity|detection-limit", "poisson|onoff", NAME_THE_MODEL),
    ("sensitivity|detection-limit", r"[\d.]+", f"{NEEDS_NO_COUNT}; {NAME_THE_MODEL}"),
    (
        "(sensitivity|detection-limit) onoff",
        "--n-off",
        "the off count needs no flag; write `onoff N_OFF --scale A`",
    ),
    (
        "sensitivity",
        "gaussian|--sigma",
        "an expected limit is not offered for a Gaussian; the nearest is `refbelts gaussian 0 "
        "--sigma S`, the interval at the median of x when there is no signal",
    ),
    ("sensitivity", "binned", "name the model first, as in `refbelts sensitivity binned FILE`"),
    (
        "sensitivity|events",
        "events|--sensitivity",
        "an expected limit is not offered for a list of events; `refbelts sensitivity poisson` "
        "gives that of their number, and `refbelts sensitivity binned` that of a histogram",
    ),
    (
        "detection-limit.*",
        "--efficiency-error",
        "a detection limit is not offered with an efficiency error; leave it out, or use "
        "`refbelts sensitivity` for the expected limit with one",
    ),
    (
        "detection-limit.*",
        "--method",
        "a detection limit comes from the p-value, and not from an interval; leave out --method, "
        "or use `refbelts sensitivity` for a method's expected limit",
    ),
    (
        "detection-limit",
        "gaussian|--sigma|events|binned",
        "a detection limit is offered only for one count, as poisson or onoff; "
        "`refbelts table FILE --detection-limit` gives that of each row of a table",
    ),
    (
        "(plot )?coverage poisson",
        "--background-error",
        "coverage needs a background that is measured anew in each experiment; use `refbelts "
        "{parent} onoff -b B --scale A`, where a background B with the error S has A = S^2/B",
    ),
    (
        r"(plot )?coverage \w+",
        "--efficiency-error",
        "coverage is not offered with an efficiency error; leave it out for the coverage with a "
        "known efficiency",
    ),
    ("coverage onoff", "--max-theta", ONOFF_COVERAGE_RANGE),
    (
        "coverage onoff",
        "--given",
        "conditional coverage is not offered for on/off counts; leave out --given, or use "
        "`refbelts coverage poisson` for a known background",
    ),
    (
        "(plot )?coverage",
        "binned|events",
        "coverage is not offered for bins or lists of events; the nearest is that of one count, "
        "with `refbelts {command} poisson` or `refbelts {command} onoff`",
    ),
    (
        "region|plot belt",
        "onoff|binned|events",
        "a confidence belt is offered only for a count over a known background, and for a "
        "Gaussian; use `refbelts {command} poisson` or `refbelts {command} gaussian`",
    ),
    (
        "region poisson|plot belt poisson|calibrate",
        "--background-error|--efficiency-error",
        "this is offered only for a known background and efficiency; leave out {word}, or use "
        "`refbelts coverage onoff` for the coverage with a measured background",
    ),
    (
        ".*onoff",
        "--background-error",
        "the off count already gives the background and its error; leave out {word}, or use the "
        "model poisson with -b and --background-error",
    ),
    (
        ".*binned",
        "-b|--background|--background-error",
        "each bin has its own background and error; put them in columns of the file, which "
        "--background-column and --background-error-column can name",
    ),
    (
        ".*events",
        "--efficiency-error|--background-error",
        "{word} is not offered for this model; the nearest is `refbelts poisson` for the total "
        "count, which takes it",
    ),
    (
        "plot cls",
        "--efficiency-error",
        "asymptotic CLs takes no efficiency error; leave it out, or draw a Bayesian limit with "
        "`refbelts plot posterior binned FILE --method upper`",
    ),
    (
        ".*binned",
        f"--exposure(-column)?|{_EFFICIENCY}",
        "the limit is on a signal strength, which takes no exposure or efficiency; multiply the "
        "signals by it",
    ),
    (
        _CATALOGUE,
        _EFFICIENCY,
        "name a column of efficiencies with --efficiency-column; one efficiency for all rows "
        "divides the limits, so give it to --exposure",
    ),
    (
        f"(plot posterior )?(poisson|onoff|events)|{_PLANNED}",
        _EFFICIENCY,
        "an efficiency divides the limits as an exposure does, so give it to --exposure, or give "
        "the product of the two",
    ),
    (
        "(plot posterior |significance |sensitivity |detection-limit )?poisson"
        "|sensitivity|detection-limit",
        _SYSTEMATIC,
        "give the background's standard deviation, in events, to --background-error; a limit also "
        "takes the signal efficiency's relative error, as --efficiency-error",
    ),
    (
        "(plot posterior |sensitivity )?onoff",
        _SYSTEMATIC,
        "the off count already gives the background's error; give the signal efficiency's relative "
        "error to --efficiency-error",
    ),
    (
        _CATALOGUE,
        f"{_SYSTEMATIC}(-column)?",
        "name the background's standard deviation with --background-error-column, or the signal "
        "efficiency's with --efficiency-error-column",
    ),
    (
        ".*binned|plot cls",
        f"{_SYSTEMATIC}(-column)?",
        "name the backgrounds' standard deviations with --background-error-column; a Bayesian "
        "limit also takes a relative error that all signals share, as --efficiency-error",
    ),
    (_CATALOGUE, "--alpha-column", "name the on/off ratio alpha with --scale-column"),
    (_PLANNED, "-n|--(n|n-?on|n-?obs|counts?|observed)", f"{NEEDS_NO_COUNT}; leave out {{word}}"),
    (".*", "--n?-?sigmas|--n-?sigma", "a level in standard deviations is written --cl 3sigma"),
    (
        "poisson|onoff|binned|sensitivity.*|table|plot limits",
        "--cls",
        "CLs is a method; give --method asymptotic-cls, or --method upper for the exact CLs limit "
        "of one count with a known efficiency",
    ),
    (
        "poisson|onoff",
        "--sensitivity|--significance|--detection-limit",
        "that is a command of its own; use `refbelts {name} {command}`",
    ),
    (
        "poisson|onoff",
        "--mu",
        "CLs at a stated signal is offered only for bins; give a file of one bin to `refbelts "
        "binned FILE --mu MU`, or --method asymptotic-cls for the limit",
    ),
    (
        "binned",
        "--significance",
        "that is a command of its own; use `refbelts significance binned`",
    ),
    (
        "binned",
        "--detection-limit",
        "{word} is not offered for bins together; `refbelts table FILE {word}` gives that of each",
    ),
    ("", "expected|expected-limits?", "expected limits come from `refbelts sensitivity`"),
    ("", "combine|cls", "to combine channels, or for their CLs, use `refbelts binned FILE`"),
)


def advice_for_plus_minus(name: str) -> str | None:
    """Where the error goes, if an input is given as a value ± an error."""
    return {
        "background": "give the value to --background, and its error, in events, to "
        "--background-error",
        "exposure": "give the value to --exposure, and its relative error to --efficiency-error",
        "x": "give the value alone, and its error to --sigma",
    }.get(name)


def advice(command: str, word: str) -> str | None:
    """The advice for a word that a command does not take, if there is any.

    >>> advice("poisson", "--significance")
    'that is a command of its own; use `refbelts significance poisson`'
    """
    for commands, words, text in _ADVICE:
        if re.fullmatch(commands, command) and re.fullmatch(words, word):
            parent = command.rpartition(" ")[0]
            return text.format(command=command, parent=parent, word=word, name=word.lstrip("-"))
    return None
