"""The `mact` command: a click group that loads a subcommand only when it runs."""

import gc
import os
import signal
import sys
from importlib import import_module
from typing import Any

import click

from mact_cli import __version__
from mact_cli.commands.display import (
    StdoutFailed,
    print_error,
    print_help,
    print_line,
)
from mact_cli.errors import MactError, bug_message

SUMMARIES = {
    "convert": "Convert images between RGB, CMYK, CIELAB and other spaces.",
    "fit": "Find the best polynomial or rational for a function.",
    "compare": "Measure how two images differ, or a method's error.",
    "stats": "Measure the colour of images, regions and charts.",
    "export": "Write a conversion as a .cube table, or as C or a shader.",
    "bench": "Time the methods, beside other libraries if you like.",
}

EXAMPLES = """\b
Examples:
  mact convert in.tif --space lab --degree 4,4
  mact fit cbrt --rational 3 3
  mact compare original.tif proof.tif --heatmap difference.png
  mact stats chart.jpg --grid 6x4 --against colorchecker24
  mact export --rgb bt2020 --to-rgb srgb -o bt2020_to_srgb.cube
  mact bench --dataset dir/
"""


def show_help(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        print_help(ctx.get_help())
        ctx.exit()


def with_own_help(option: click.Option | None) -> click.Option | None:
    """Prints --help through mact's own function.

    click's fails if stdout's encoding lacks a symbol, and exits with 1 if its pipe is closed.
    """
    if option:
        option.callback = show_help
    return option


class LazyGroup(click.Group):
    def get_help_option(self, ctx: click.Context) -> click.Option | None:
        return with_own_help(super().get_help_option(ctx))

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUMMARIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in SUMMARIES:
            command: click.Command = import_module(f"mact_cli.commands.{cmd_name}").command
            with_own_help(command.get_help_option(ctx))
            return command
        if ctx.resilient_parsing:
            return None
        raise click.UsageError(f"no command {cmd_name!r}; use {', '.join(SUMMARIES)}")

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(SUMMARIES.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # click would print a blank line first
            raise click.Abort from None


def print_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        from mact_cli.engine.backends.isa import current_isa

        print_line(f"mact {__version__} ({current_isa()})")
        ctx.exit()


@click.group(
    "mact", cls=LazyGroup, epilog=EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=print_version,
    help="Show the version and the instruction set in use.",
)
def group() -> None:
    """Fast colour conversion by minimax approximation, with a proved worst error."""


def _dispatch(arguments: list[str] | None) -> int:
    try:
        # On Windows, click would take any argument for a pattern of files, even fit's "x*x".
        # The commands that take patterns expand them themselves.
        status = group.main(arguments, "mact", standalone_mode=False, windows_expand_args=False)
        return status or 0
    except click.exceptions.NoArgsIsHelpError as error:
        print_help(error.format_message())
        return 2


def run(arguments: list[str] | None = None) -> int:
    """Run one command line and return its exit status."""
    try:
        return _dispatch(arguments)
    except StdoutFailed as error:
        if error.reader_left:
            return 141
        message = f"stdout: cannot be written ({error}); free some space or send it elsewhere"
        status = 2
    except OSError as error:
        # click prints the script for shell completion itself, so a closed pipe can end up here.
        is_completion = "_MACT_COMPLETE" in os.environ
        if isinstance(error, BrokenPipeError) or (
            is_completion and StdoutFailed(error).reader_left
        ):
            return 141
        message, status = f"the operating system refused ({error}); fix that and try again", 2
    except click.Abort:
        message, status = "interrupted", 130
    except click.ClickException as error:
        message, status = " ".join(error.format_message().split()), 2
    except MactError as error:
        message, status = error.message, 2
    except MemoryError:
        message, status = "out of memory; try fewer --threads or a smaller input", 2
    except Exception as error:  # Python would exit with 1, which here means "above the limit"
        message, status = bug_message(error), 2
    print_error(message)
    return status


def _drop_unwritten_output() -> None:
    """Otherwise Python tries to write it again as it exits, complains, and exits with 120."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main() -> None:
    # Nothing here gains from BLAS threads, and starting them delays every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # By default these signals end the process at once. An exception lets it remove partial files.
    for name in ("SIGTERM", "SIGHUP"):
        ending = getattr(signal, name, None)  # Windows has no SIGHUP
        if ending and signal.getsignal(ending) != signal.SIG_IGN:  # as nohup leaves it
            signal.signal(ending, lambda number, _: sys.exit(128 + number))
    if ctrl_break := getattr(signal, "SIGBREAK", None):  # only on Windows
        signal.signal(ctrl_break, signal.default_int_handler)
    # Importing makes many objects and no garbage, so collecting then would only waste time.
    gc.set_threshold(100_000)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the caller closed it
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    status = run()
    _drop_unwritten_output()
    gc.freeze()  # spares the last collection, at exit
    sys.exit(status)
