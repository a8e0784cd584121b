"""Commands that ask one question of several models, such as `refbelts sensitivity MODEL`."""

from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import click

from refbelts._cli import options
from refbelts._cli.advice import NAME_THE_MODEL
from refbelts._cli.model_help import HELP
from refbelts._cli.models import Decorator, Function, model_command
from refbelts._models.model import Model


def add_model(
    group: click.Group, model: Model, function: Function, flags: list[Decorator], run: Function
) -> None:
    """Add a subcommand for the inputs that `function` takes. `run` gets the model and those."""
    # No input has a default here: a forgotten background would be a discovery.
    inputs = tuple(entry._replace(default=None) for entry in model.arguments_of(function))
    texts = HELP[model.name]
    text = texts.observation if inputs[0].name == model.inputs[0].name else texts.background
    all_flags: list[Decorator] = [*flags, options.digits_option, options.json_option]
    asked, run = replace(model, inputs=inputs), partial(run, model)
    group.add_command(model_command(asked, text, all_flags, run, may_be_blind=True))


def allow_no_model(group: click.Group) -> None:
    """Keep the released forms `-b B` and `--n-off N --scale A`, whose flags choose the model.

    The group takes the flags of `poisson` and `onoff` itself, and its help does not show them.
    """
    commands = {"background": group.commands["poisson"], "n_off": group.commands["onoff"]}
    flags = {"n_off": click.Option(["--n-off"])}
    for command in commands.values():
        flags |= {p.name: copy(p) for p in command.params if isinstance(p, click.Option)}
    for flag in flags.values():
        flag.hidden, flag.required = True, False

    @click.pass_context
    def forward(context: click.Context, /, **settings: Any) -> None:
        given = {name for name, value in settings.items() if value not in (None, False)}
        if context.invoked_subcommand:
            if given:
                raise click.UsageError(NAME_THE_MODEL)
            return
        for deciding_input, command in commands.items():
            taken = {parameter.name for parameter in command.params}
            if deciding_input in given and given <= taken:
                context.invoke(command, **{k: v for k, v in settings.items() if k in taken})
                return
        raise click.UsageError(NAME_THE_MODEL)

    group.params = list(flags.values())
    group.callback, group.invoke_without_command = forward, True
