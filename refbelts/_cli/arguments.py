"""Explain mistakes in a command line that Click would accept, or would report with no help."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

import click

from refbelts._base.numbers import parse_number
from refbelts._cli.advice import advice
from refbelts._cli.options import InputOption

_NEGATIVE_NUMBER = re.compile(r"-([\d.]|inf|nan)", re.IGNORECASE)


def check_arguments(root: click.Command, arguments: Sequence[str]) -> None:
    """Refuse an unknown command or option, a repeated option, and a value that lacks its flag.

    Click would keep the last of a repeated option. And a command that takes -1.5 as its argument
    would take a mistyped option for an argument too.
    """
    words, context = list(arguments), click.Context(root, info_name="refbelts")
    while isinstance(group := context.command, click.Group):
        if not words or words[0].startswith("-"):
            return
        command = group.get_command(context, words[0])
        if command is None:
            _refuse_with_advice(context, words[0])
            near = get_close_matches(words[0].lower(), group.list_commands(context), n=1)
            suggestion = f" Did you mean {near[0]!r}?" if near else ""
            raise click.UsageError(f"No such command {words[0]!r}.{suggestion}", context)
        context = click.Context(command, context, info_name=words.pop(0))
    _check_words(context, words)


def _check_words(context: click.Context, words: list[str]) -> None:
    options = [p for p in context.command.params if isinstance(p, click.Option)]
    known = {name: option for option in options for name in (*option.opts, *option.secondary_opts)}
    seen: list[click.Option] = []
    positional = []
    remaining = iter(words)
    for word in remaining:
        if word in ("--", "-h", "--help"):
            return
        if word == "-" or not word.startswith("-") or _NEGATIVE_NUMBER.match(word):
            positional.append(word)
            continue
        name = word.partition("=")[0]
        # As in -b3, but not as in -background.
        has_value_attached = not word.startswith("--") and f"-{name}" not in known
        option = known.get(word[:2] if has_value_attached else name)
        if option is None:
            _refuse_with_advice(context, name)
            near = get_close_matches(name, known, n=1)
            raise click.NoSuchOption(name, possibilities=near, ctx=context)
        if option in seen and not (option.multiple or option.is_flag):
            raise click.UsageError(f"{option.opts[-1]} is given twice; give it once.", context)
        seen.append(option)
        if word in known and not option.is_flag:
            for _ in range(option.nargs):
                next(remaining, None)
    expected = [p.nargs for p in context.command.params if isinstance(p, click.Argument)]
    if -1 not in expected and (extra := positional[sum(expected) :]):
        _refuse_with_advice(context, extra[0])
        _name_missing_flags(context, extra, [option for option in options if option not in seen])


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
