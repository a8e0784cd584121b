"""Make the program under test from the settings: a command, a library or a Python function."""

import os

from refbelts._base.errors import InputError
from refbelts.golden import Suite
from refbelts.validate._functions import InProcess, Worker
from refbelts.validate._programs import Command, Program, split_command
from refbelts.validate._prototype import read_prototype
from refbelts.validate._ranges import Ranges
from refbelts.validate._results import Warn
from refbelts.validate._settings import Settings
from refbelts.validate._signature import read_arguments, read_outputs
from refbelts.validate._target import read_target


def launch(settings: Settings, suite: Suite, ranges: Ranges, warn: Warn) -> Program:
    """The program, which starts when its `with` block does."""
    outputs, tolerance = read_outputs(suite, settings.returns), settings.tolerance
    if settings.command is not None:
        return Command(split_command(settings.command), outputs, settings.seconds, tolerance)
    if settings.library is not None:
        name = os.fspath(settings.library)
        plan = read_prototype(str(settings.prototype), suite.inputs, outputs, ranges.fixed)
        # The dynamic loader does not look for a bare name in the current folder.
        path = os.path.abspath(name) if os.path.exists(name) else name
        return Worker(name, {"source": path, "plan": plan}, outputs, settings.seconds, tolerance)
    setup = {
        "arguments": read_arguments(suite, settings.arguments),
        "fixed": ranges.fixed,
        "outputs": outputs.names,
        "needed": outputs.needed,
        "array_bits": tolerance.floats.bits if settings.arrays and tolerance.floats else None,
    }
    if not isinstance(settings.function, str):
        assert settings.function is not None
        return InProcess(settings.function, setup, outputs, tolerance)
    target = read_target(settings.function)
    if target.is_call:
        if settings.arguments is not None:
            raise InputError("a call places its own arguments; leave out --arguments")
        for name in suite.inputs:
            if name not in (*target.names, *ranges.fixed):
                remedy = f"if the code serves one value of it, give --range {name}=VALUE"
                warn(f"the call does not use the input {name}; {remedy}")
    setup |= {"source": target.source, "call" if target.is_call else "name": target.code}
    return Worker(str(target), setup, outputs, settings.seconds, tolerance, settings.interpreter)
