"""Explain mistakes in a command line that Click would accept, or would report with no help."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

import click

from refbelts._base.numbers import parse_number
from refbelts._cli.advice import NEEDS_NO_COUNT, advice, advice_for_plus_minus
from refbelts._cli.file_options import warn
from refbelts._cli.options import JOIN_METHODS, InputOption
from refbelts._cli.spelling import intended_flag

_NEGATIVE_NUMBER = re.compile(r"-([\d.]|inf|nan)", re.IGNORECASE)
_PLUS_MINUS = re.compile(r"±|\+/?-")
_COMMANDS_WITHOUT_COUNT = ("sensitivity", "detection-limit")


def check_arguments(root: click.Command, arguments: Sequence[str]) -> None:
    """Refuse an unknown command or option, a repeated option, and a value that lacks its flag.

    Click would keep the last of a repeated option. And a command that takes -1.5 as its argument
    would take a mistyped option for an argument too.
    """
    words, context = list(arguments), click.Context(root, info_name="refbelts")
    has_separator = False
    while isinstance(group := context.command, click.Group):
        if words[:1] == ["--"]:
            has_separator = True
            del words[0]
        if not words or words[0].startswith("-"):
            # `sensitivity -b 3` names no model, and its flags are then the group's own.
            if group.invoke_without_command:
                break
            return
        command = group.get_command(context, words[0])
        if command is None:
            _refuse_with_advice(context, words[0])
            near = get_close_matches(words[0].lower(), group.list_commands(context), n=1)
            suggestion = f" Did you mean {near[0]!r}?" if near else ""
            raise click.UsageError(f"No such command {words[0]!r}.{suggestion}", context)
        context = click.Context(command, context, info_name=words.pop(0))
    if has_separator:
        _warn_of_repeats(context, words)
    else:
        _check_words(context, words)


def _warn_of_repeats(context: click.Context, words: list[str]) -> None:
    """After `refbelts --`, a repeated option has always been accepted, so it is no error."""
    names = [word.partition("=")[0] for word in words]
    for option in context.command.params:
        if isinstance(option, click.Option) and not (option.multiple or option.is_flag):
            times = sum(map(names.count, option.opts))
            if times > 1:
                warn(f"{option.opts[-1]} is given {times} times, and only the last value is used")


def _check_words(context: click.Context, words: list[str]) -> None:
    options = [p for p in context.command.params if isinstance(p, click.Option)]
    known = {name: option for option in options for name in (*option.opts, *option.secondary_opts)}
    seen: list[click.Option] = []
    positional: list[str] = []
    remaining = iter(words)
    arguments = [p for p in context.command.params if isinstance(p, click.Argument)]
    # The parameter that took the last value, to which a separate ± would belong.
    last: click.Parameter | None = None
    for word in remaining:
        if word in ("--", "-h", "--help"):
            return
        if word == "-" or not word.startswith("-") or _NEGATIVE_NUMBER.match(word):
            if len(positional) < len(arguments):
                last = arguments[len(positional)]
            _refuse_plus_minus(context, last, word)
            positional.append(word)
            continue
        name = word.partition("=")[0]
        # As in -b3, but not as in -background.
        has_value_attached = not word.startswith("--") and f"-{name}" not in known
        option = known.get(word[:2] if has_value_attached else name)
        if option is None:
            _refuse_with_advice(context, name.lower().replace("_", "-"))
            meant = intended_flag(name, known)
            suggestion = f" Did you mean {meant!r}?" if meant else ""
            raise click.UsageError(f"No such option {name!r}.{suggestion}", context)
        if option in seen and not (option.multiple or option.is_flag):
            remedy = (
                "join the names with commas"
                if JOIN_METHODS in (option.help or "")
                else "give it once"
            )
            raise click.UsageError(f"{option.opts[-1]} is given twice; {remedy}.", context)
        seen.append(option)
        last = option
        _refuse_plus_minus(context, option, word)
        if word in known and not option.is_flag:
            for _ in range(option.nargs):
                _refuse_plus_minus(context, option, next(remaining, ""))
    expected = [argument.nargs for argument in arguments]
    if -1 not in expected and (extra := positional[sum(expected) :]):
        _refuse_with_advice(context, extra[0])
        _refuse_count(context, extra, seen)
        _name_missing_flags(context, extra, [option for option in options if option not in seen])


def _refuse_plus_minus(
    context: click.Context, parameter: click.Parameter | None, word: str
) -> None:
    """Refuse a value such as 4.2+-0.9, with the flag that takes the error."""
    if parameter is None or not _PLUS_MINUS.search(word):
        return
    remedy = advice_for_plus_minus(parameter.name or "")
    flags = {flag for each in context.command.params for flag in each.opts}
    if remedy and flags.issuperset(re.findall("--[a-z-]+", remedy)):
        raise click.UsageError(f"a value and its error are given separately; {remedy}", context)


def _refuse_count(context: click.Context, extra: list[str], seen: list[click.Option]) -> None:
    """Refuse the 7 in `sensitivity poisson 7 -b 4.2`, or in `sensitivity onoff 7 15 --scale 1`.

    A lone number with neither of these flags may be the background or the scale.
    """
    question = context.command_path.split()[1]
    if question not in _COMMANDS_WITHOUT_COUNT or parse_number(extra[0]) is None:
        return
    if len(extra) > 1 or any(option.name in ("background", "scale") for option in seen):
        raise click.UsageError(
            f"{NEEDS_NO_COUNT}; leave out the observed count, and give every other number but "
            "the off count after its flag",
            context,
        )


def _name_missing_flags(
    context: click.Context, extra: list[str], unused: list[click.Option]
) -> None:
    """Refuse numbers that may be inputs of the model, as the 3 in `poisson 5 3` is."""
    inputs = [option for option in unused if isinstance(option, InputOption)]
    if len(extra) > len(inputs) or any(parse_number(word) is None for word in extra):
        return
    pairs = list(zip(inputs, extra, strict=False))
    meanings = " and ".join(option.entry.meaning for option, _ in pairs)
    flags = " ".join(f"{option.opts[-1]} {word}" for option, word in pairs)
    fault = "needs a flag; if it is" if len(extra) == 1 else "need flags; if they are"
    raise click.UsageError(f"{' and '.join(extra)} {fault} {meanings}, give {flags}.", context)


def _refuse_with_advice(context: click.Context, word: str) -> None:
    """Raise an error if there is advice for a word that the command does not take."""
    if text := advice(context.command_path.partition(" ")[2], word):
        raise click.UsageError(text, context)
