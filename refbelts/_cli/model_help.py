"""What the commands say of each model."""

from typing import NamedTuple


class ModelHelp(NamedTuple):
    """The help texts of one model."""

    #: The help of the command that gives its interval.
    interval: str
    #: The help of a subcommand that takes its observation, such as `refbelts plot posterior`.
    observation: str
    #: The help of a subcommand that needs no observation, such as `refbelts sensitivity`.
    background: str = ""
    #: For the help of --method: the names under which its methods are known elsewhere.
    methods: str = ""
    #: What its parameter is, if a printed result must say so.
    parameter: str = ""


HELP = {
    "poisson": ModelHelp(
        """An interval for a signal, from a count N over background.

        \b
        Examples:
          refbelts poisson 0 -b 2.88
          refbelts poisson 0 -b 2.88 --method all
          refbelts poisson 10 -b 3 --cl 3sigma --digits 50
          refbelts poisson 10 -b 3 --background-error 0.5 --efficiency-error 10%
          refbelts poisson 1e18 -b 999999997e9 --json
        """,
        "Given a count N.",
        "For a count over a background B.",
        methods="Kraft-Burrows-Nousek is shortest. The exact CLs limit is upper if the efficiency "
        "is known, and asymptotic-cls is the approximation that pyhf computes.",
    ),
    "gaussian": ModelHelp(
        """An interval for a non-negative mean, from a measurement X.

        \b
        Examples:
          refbelts gaussian -1.5
          refbelts gaussian 0.7 --sigma 0.25 --cl 95% --method conservative
        """,
        "Given a measurement X.",
    ),
    "events": ModelHelp(
        """An interval for a signal, from a list of events.

        FILE holds one signal/background ratio a line, or is a text or FITS table with a column of
        ratios or two columns of densities. Give - for standard input.

        \b
        Examples:
          refbelts events ratios.txt -b 3
          refbelts events events.csv -b 3 --signal-column pdf_s --background-column pdf_b
          printf '0.2\\n5\\n11\\n' | refbelts events - -b 3 --json
        """,
        "Given the events in FILE. It is read as `refbelts events` reads it.",
    ),
    "onoff": ModelHelp(
        """An interval for a signal, from on and off counts.

        N_ON is the count in the on region, and N_OFF that in the off region, which has no signal.

        \b
        Examples:
          refbelts onoff 8 15 --scale 0.2
          refbelts onoff 8 15 --scale 0.2 --efficiency-error 10%
          refbelts onoff 1 20 --scale 1 --method profile-likelihood --cl 3sigma
          refbelts onoff 1e9 5e9 --scale 1/5 --digits 50 --json
        """,
        "Given counts N_ON and N_OFF in on and off regions.",
        "For an on region, given the count N_OFF in the off region.",
    ),
    "binned": ModelHelp(
        """An interval for a signal strength, from several bins.

        FILE has one bin or channel a row, with columns for its count, its background, its signal
        at a strength of 1 and, if there is one, the background's error. Columns with names such as
        n, bkg, signal and bkg_err are found without flags. These errors are taken as independent,
        whereas --efficiency-error is shared by all bins. Give - for standard input.

        \b
        Examples:
          refbelts binned channels.csv
          refbelts binned channels.csv --method asymptotic-cls --cl 95% --sensitivity
          refbelts binned channels.csv --method upper --efficiency-error 10%
          refbelts binned channels.csv --mu 1 --json
          refbelts binned channels.csv --background-error-column stat --background-error-column syst
        """,
        "Given the bins in FILE. It is read as `refbelts binned` reads it.",
        methods="asymptotic-cls is the CLs limit that pyhf computes.",
        parameter="the signal strength mu, which multiplies the signal of every bin",
    ),
}
