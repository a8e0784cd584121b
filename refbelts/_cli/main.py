"""The `refbelts` command: finds the subcommands, and turns every failure into one line."""

import importlib
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click

from refbelts import RefbeltsError, __version__
from refbelts._cli import commands
from refbelts._cli.arguments import check_arguments
from refbelts._cli.file_options import warn
from refbelts._cli.intervals import interval_command
from refbelts._cli.streams import STANDARD_OUTPUT, prepare_streams
from refbelts._models import MODELS

#: The headings of the help, with their commands.
_GROUPS = {
    "Intervals and limits": (*MODELS, "table"),
    "Expected limits and significance": ("sensitivity", "significance", "detection-limit"),
    "Properties of a method": ("coverage", "region", "calibrate"),
    "Figures": ("plot",),
    "Checking other codes, and the paper": ("golden", "validate", "prove"),
}


class _Commands(click.Group):
    """Imports only the command that is asked for, and lists the commands by use."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(name for names in _GROUPS.values() for name in names)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in MODELS:
            return interval_command(MODELS[cmd_name])
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.list_commands(ctx)))
        for heading, names in _GROUPS.items():
            with formatter.section(heading):
                formatter.write_dl(
                    [(name.ljust(width), self._summary(ctx, name)) for name in names]
                )

    def _summary(self, ctx: click.Context, name: str) -> str:
        command = self.get_command(ctx, name)
        assert command is not None
        return command.get_short_help_str(limit=sys.maxsize)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="refbelts", message="%(prog)s %(version)s")
def cli() -> None:
    """Confidence and credible intervals in which every digit is right.

    \b
    Examples:
      refbelts poisson 0 -b 2.88
      refbelts gaussian -1.5 --cl 95% --digits 50
      refbelts binned channels.csv --method asymptotic-cls --cl 95% --sensitivity
      refbelts sensitivity poisson -b 2.88 --method upper
      refbelts table sources.csv --digits 4 -o limits.tex
    """


def run(arguments: Sequence[str]) -> int:
    """Run the command line and give its exit status."""
    try:
        with _interrupt_on_termination():
            check_arguments(cli, arguments)
            status = cli.main(arguments, "refbelts", standalone_mode=False)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "refbelts"
        return _fail(
            f"{error.format_message().rstrip('.')}. See '{path} --help'.".replace("?.", "?")
        )
    except click.ClickException as error:
        return _fail(error.format_message())
    except (click.Abort, KeyboardInterrupt):
        click.echo("refbelts: interrupted", err=True)
        return 130
    except RefbeltsError as error:
        return _fail(str(error))
    except MemoryError:
        # Python's own status would be 1, which here means a verdict.
        return _fail("there is not enough memory; give a smaller file, or allow more")
    except OSError as error:
        if isinstance(error, BrokenPipeError) or error.filename == STANDARD_OUTPUT:
            # Python would try to flush the same text again on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 1
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    return status if isinstance(status, int) else 0


@contextmanager
def _interrupt_on_termination() -> Iterator[None]:
    """Treat terminating signals as Ctrl-C, so that no temporary file or child process is left.

    A program under validation has a session of its own, and does not receive these signals.
    A signal that is ignored, as under nohup, stays ignored.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    names = ("SIGTERM", "SIGHUP", "SIGQUIT")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    caught = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


def _fail(message: str) -> int:
    warn(f"error: {message}")
    return 2


def run_console() -> int:
    """Run on the process's own arguments and streams."""
    if sys.stdout is None:
        return _fail("standard output is closed; open it, or send it to a file")
    prepare_streams()
    # Plots go straight to files, so a backend inherited from a notebook must not matter.
    os.environ["MPLBACKEND"] = "agg"
    return run(sys.argv[1:])
