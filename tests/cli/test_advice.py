"""What the command line says about a mistake, or about something that is not offered."""

import json
import re

import click
import pytest

from refbelts._cli import advice
from refbelts._cli.main import cli as root


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("poisson 5 3", "if it is the background, give --background 3"),
        ("poisson 5 -b 3 0.5", "give --background-error 0.5"),
        ("onoff 8 15 0.2", "give --scale 0.2"),
        ("gaussian -1.2 0.5", "give --sigma 0.5"),
        ("sensitivity poisson 3", "give --background 3"),
        ("poisson 7 -b 4.2 --efficiency 0.4", "give it to --exposure"),
        ("sensitivity poisson -b 4.2 --eff=0.4", "give it to --exposure"),
        ("table a.csv --efficiency eff", "with --efficiency-column"),
        ("binned a.csv --efficiency 0.4", "multiply the signals"),
        ("gaussian 1 --sigmas 3", "--cl 3sigma"),
        ("poisson 7 --cls 0.05", "--method asymptotic-cls"),
        ("poisson 7 --systematic 0.9", "to --background-error"),
        ("poisson 7 -b 4.2+-0.9", "to --background-error"),
        ("poisson 7 -b 4.2 +/- 0.9", "to --background-error"),
        ("sensitivity --background=4.2±0.9", "to --background-error"),
        ("gaussian -1.2+-0.5", "to --sigma"),
        ("poisson 7 --bkg_err 1", "Did you mean '--background-error'?"),
        ("table a.csv --off-column x", "Did you mean '--n-off-column'?"),
        ("binned a.csv --background-err x", "Did you mean '--background-error-column'?"),
        ("sensitivity 7 -b 4.2", "needs no count"),
        ("sensitivity 7 4.2", "needs no count"),
        ("sensitivity --n-on 7 --scale 1", "needs no count"),
        ("detection-limit 7 --n-off 15 --scale 0.2", "needs no count"),
        ("sensitivity -b 3 --method upper,asymptotic-cls", "one method at a time"),
        ("coverage poisson --method upper --method central", "join the names with commas"),
        ("region poisson --theta 1 --method upper --method central", "give it once"),
        ("sensitivity poisson 7 -b 4.2", "needs no count"),
        ("sensitivity onoff 8 15 --scale 0.2", "needs no count"),
        ("detection-limit onoff 8 15 0.2", "needs no count"),
        ("detection-limit poisson -b 3 --n 7", "needs no count"),
        ("sensitivity onoff 15 0.2", "give --scale 0.2"),
        ("sensitivity onoff --n-off 15 --scale 0.2", "needs no flag"),
        ("sensitivity poisson --n-off 15 --scale 0.2", "needs the model onoff"),
        ("sensitivity poisson", "Missing option '-b'"),
        ("sensitivity --cl 95% poisson -b 3", "name the model first"),
        ("sensitivity --cl 95% -- poisson -b 3", "name the model first"),
        ("sensitivity --json binned a.csv", "name the model first"),
        ("sensitivity -b 3 -b 4", "given twice"),
        ("detection-limit onoff 3 --alpha 0.2", "alpha is only ever the tail"),
        ("binned a.csv --significance", "refbelts significance binned"),
        ("events absent.csv -b 3 --method feldman-cousins", "not a method of the events model"),
        ("binned absent.csv --method upper,central", "not a method of the binned model"),
        ("poison 5", "Did you mean 'poisson'?"),
        ("coverage gausian", "Did you mean 'gaussian'?"),
        ("onoff 8 15 --tau 5", "give its inverse to --scale"),
        ("poisson 8 --tau=5", "needs the model onoff"),
        ("poisson 3 --method fc", "feldman-cousins"),
        ("onoff 3 4 --scale 1 --method fc", "is not a method of the onoff model; choose from"),
        ("poisson 3 --method upper,fc", "feldman-cousins"),
        ("poisson 3 --method upper,central --upper-cl 0.95", "only for the method conservative"),
        ("poisson 3 --method all --upper-cl 7", "upper_cl"),
        ("sensitivity --cl 95%", "name the model first"),
        ("sensitivity -b 3 --scale 2", "name the model first"),
        ("detection-limit --n-off 3 --scale 2 --background-error 1", "name the model first"),
        ("detection-limit --n-off 3 --alpha 0.2", "alpha is only ever the tail"),
    ],
)
def test_a_mistake_gets_a_suggestion(cli, line, words):
    status, output, errors = cli(*line.split())
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert words in errors


@pytest.mark.parametrize(
    ("line", "nearest"),
    [
        ("significance poisson 9 -b 3 --efficiency-error 0.1", "leave out --efficiency-error"),
        ("significance binned bins.csv --efficiency-error 0.1", "leave out --efficiency-error"),
        ("sensitivity gaussian --sigma 1", "refbelts gaussian 0"),
        ("sensitivity events a.txt", "refbelts sensitivity poisson"),
        ("detection-limit poisson -b 3 --efficiency-error 0.1", "refbelts sensitivity"),
        ("coverage poisson -b 3 --background-error 1", "refbelts coverage onoff -b B --scale A"),
        ("coverage binned bins.csv", "refbelts coverage poisson"),
        ("coverage onoff -b 3 --scale 1", "give --theta"),
        ("coverage onoff -b 3 --scale 1 --max-theta 5", "give --theta"),
        ("events a.txt --efficiency-error 0.1", "refbelts poisson"),
        ("plot cls bins.csv --efficiency-error 0.1", "refbelts plot posterior binned"),
    ],
)
def test_what_is_not_offered_names_the_nearest_that_is(cli, line, nearest):
    status, _, errors = cli(*line.split())
    assert (status, nearest in errors) == (2, True)


@pytest.mark.parametrize(
    "line",
    [
        "poisson 7 --exposure-error 0.1",
        "poisson 7 --background-rate 0.1",
        "poisson 7 --background-rel-error 0.1",
        "onoff 7 3 --scale-error 0.1",
        "gaussian 1 --signal 2",
        "table a.csv --exposure-error-column e",
        "table a.csv --weight-column w",
        "binned a.csv --signal-error-column e",
    ],
)
def test_a_flag_with_another_meaning_is_not_suggested(cli, line):
    status, _, errors = cli(*line.split())
    assert (status, "No such option" in errors, "Did you mean" in errors) == (2, True, False)


def test_a_repeated_error_is_never_dropped_silently(cli):
    line = ["poisson", 7, "-b", 4, "--background-error", 1, "--background-error=2", "--digits", 3]
    assert cli(*line)[0] == 2
    status, output, errors = cli("--", *line)
    assert (status, output) == cli(*line[:4], *line[6:])[:2]
    assert "only the last value is used" in errors


def test_a_significance_shows_the_error_that_it_used(cli):
    output = cli("significance", "poisson", 9, "-b", 3, "--background-error", 0.9)[1]
    assert output.splitlines()[-1].split() == ["background", "error", "0.9"]


def test_every_command_and_flag_that_advice_names_exists():
    texts = " ".join(text for *_, text in advice._ADVICE)
    for line in re.findall("`refbelts ([^`{]*)`", texts):
        command, words = root, line.split()
        while isinstance(command, click.Group) and words:
            command = command.get_command(None, words.pop(0))
        assert command is not None, line
        flags = {name for parameter in command.params for name in parameter.opts}
        assert {word for word in words if word.startswith("-")} <= flags, line


def test_several_methods_may_be_joined_with_commas(cli):
    flags = ["--method", "central, conservative", "--upper-cl", "0.95", "--digits", 3, "--json"]
    records = json.loads(cli("poisson", 0, *flags)[1])
    # With no count and no background, both upper ends are −ln 0.05.
    assert [(each["method"], each["upper"]) for each in records] == [
        ("central", "3.00"),
        ("conservative", "3.00"),
    ]


def test_the_help_groups_the_commands_and_cuts_no_summary_short(cli):
    output = cli("--help")[1]
    assert "Expected limits and significance:\n  sensitivity " in output
    assert "..." not in output.partition("Options:")[2]
