"""Catch two slips that Click lets through."""

import difflib
import re
from collections.abc import Sequence

import click

_NEGATIVE_NUMBER = re.compile(r"-([\d.]|inf|nan)", re.IGNORECASE)


def check_options(root: click.Command, arguments: Sequence[str]) -> None:
    """Refuse a repeated option, of which Click would keep the last, and name a mistyped one.

    A command that takes -1.5 as its argument would take a mistyped option for an argument too.
    """
    words, context = list(arguments), click.Context(root, info_name="refbelts")
    while isinstance(group := context.command, click.Group):
        command = group.get_command(context, words[0]) if words else None
        if command is None:
            return
        context = click.Context(command, context, info_name=words.pop(0))
    options = [p for p in context.command.params if isinstance(p, click.Option)]
    known = {name: option for option in options for name in (*option.opts, *option.secondary_opts)}
    seen, remaining = set(), iter(words)
    for word in remaining:
        if word in ("--", "-h", "--help"):
            return
        if word == "-" or not word.startswith("-") or _NEGATIVE_NUMBER.match(word):
            continue
        name = word.partition("=")[0]
        # As in -b3, but not as in -background.
        attached = not word.startswith("--") and f"-{name}" not in known
        option = known.get(word[:2] if attached else name)
        if option is None:
            near = difflib.get_close_matches(name, known, n=1)
            raise click.NoSuchOption(name, possibilities=near, ctx=context)
        if option.name in seen and not (option.multiple or option.is_flag):
            raise click.UsageError(f"{option.opts[-1]} is given twice; give it once.", context)
        seen.add(option.name)
        if word in known and not option.is_flag:
            next(remaining, None)
