"""The command line. Each command is a module, which is imported only when it is used."""

import gc
import importlib
import os
import signal
import sys
from types import FrameType

import click

from skipcts import __version__
from skipcts.cli.terminal import EXPECTED_ERRORS, complain, describe
from skipcts.native._runtime import kernel_name

COMMANDS = ("compress", "decompress", "test", "info", "report", "explain", "atari", "rl")
OWN_OPTIONS = ("-h", "--help", "-V", "--version")
BROKEN_PIPE_STATUS = 141  # what a shell reports for a program that SIGPIPE ended


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in (*COMMANDS, "filter"):
            return None
        command: click.Command = importlib.import_module(f"skipcts.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """With options but no command, or with nothing but piped input, act as a filter."""
        if not ctx.resilient_parsing:
            if not args:
                args = ["--help" if sys.stdin is None or sys.stdin.isatty() else "filter"]
            elif args[0].startswith("-") and args[0] not in OWN_OPTIONS:
                args = ["filter", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # the reader has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return BROKEN_PIPE_STATUS


def show_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        click.echo(f"skipcts {__version__} ({kernel_name()} kernel)")
        ctx.exit()


@click.group(cls=Commands, context_settings={"help_option_names": OWN_OPTIONS[:2]})
@click.option(
    *OWN_OPTIONS[2:],
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=show_version,
    help="Show the version and the kernel in use.",
)
def main() -> None:
    """Compress files with Skip Context Tree Switching, and measure how predictable they are.

    The default model is the paper's SkipCTS. For everyday files add a level, -1 to -9, which
    selects skipmix: -6 is both smaller and several times faster.

    \b
    Examples:
      skipcts compress -6 notes.txt        write notes.txt.sct
      skipcts decompress notes.txt.sct     restore notes.txt
      tar -I 'skipcts -6' -cf d.tar.sct d  with no command it is a filter; -d reverses it
      eval "$(_SKIPCTS_COMPLETE=bash_source skipcts)"   completion (also zsh, fish)
    """


def stop(number: int, _: FrameType | None) -> None:
    """Unwind, so that temporary files are removed. A second signal must not interrupt that."""
    signal.signal(number, signal.SIG_IGN)
    raise SystemExit(128 + number)


def run() -> None:
    """The `skipcts` program: every expected failure is one line on standard error."""
    gc.freeze()  # the modules loaded so far live until exit, so collections need not visit them
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
    try:
        status = main(prog_name="skipcts", standalone_mode=False)
    except click.ClickException as error:
        complain(" ".join(error.format_message().split()))
        status = error.exit_code
    except EXPECTED_ERRORS as error:
        complain(describe(error))
        status = 1
    sys.exit(status)
