"""The command line. Each command is a module, which is imported only when it is used."""

import gc
import importlib
import os
import signal
import sys

import click

from skipcts.cli.about import HELP, HELP_FLAGS, VERSION_FLAGS, show_version
from skipcts.cli.stopping import Stopped, die_of, handle_signals, stop
from skipcts.cli.terminal import EXPECTED_ERRORS, complain, describe, prepare_streams
from skipcts.safe_file import abandon_unfinished

COMMANDS = (
    "compress",
    "decompress",
    "list",
    "extract",
    "test",
    "info",
    "train",
    "report",
    "explain",
    "score",
    "atari",
    "rl",
)
LATER_COMMANDS = ("list", "extract")  # release 2.0 took these words for files
YOUNG_OBJECTS = 50_000  # between collections: more than a command's imports make


def _may_be_a_file(command: str) -> bool:
    return command in LATER_COMMANDS and os.path.lexists(command)


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*COMMANDS]  # here `list` may be the module of that command

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in (*COMMANDS, "filter"):
            return None
        command: click.Command = importlib.import_module(f"skipcts.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Without a command, the arguments are those of gzip and xz."""
        if not ctx.resilient_parsing:
            if not args:
                args = ["--help" if sys.stdin is None or sys.stdin.isatty() else "filter"]
            elif args[0] not in (*HELP_FLAGS, *VERSION_FLAGS, *COMMANDS) or _may_be_a_file(args[0]):
                from skipcts.cli.guessing import with_command

                args = with_command(args, COMMANDS, LATER_COMMANDS)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # the reader has seen enough
            raise Stopped(getattr(signal, "SIGPIPE", 13)) from None


@click.group(cls=Commands, context_settings=HELP)
@click.option(
    *VERSION_FLAGS,
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=show_version,
    help="Show the version and the kernel in use.",
)
def main() -> None:
    """Compress files with Skip Context Tree Switching, and measure how predictable they are.

    The default model is SkipCTS over a tree that is grown for the data. A level, -1 to -9,
    selects skipmix instead: -1 is the fastest, and -9 the smallest.

    \b
    Examples:
      skipcts compress notes.txt           write notes.txt.sct
      skipcts decompress notes.txt.sct     restore notes.txt
      skipcts compress project/            write project.tar.sct
      skipcts extract project.tar.sct      restore project/
      skipcts -6 notes.txt                 with no command, the flags are xz's: -d, -t, -l
      tar -I 'skipcts -6' -cf d.tar.sct d
      eval "$(_SKIPCTS_COMPLETE=bash_source skipcts)"   completion (also zsh, fish)
    """


def run() -> None:
    """The `skipcts` program: every expected failure is one line on standard error."""
    gc.freeze()  # the modules loaded so far live until exit, so collections need not visit them
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        handle_signals(stop)
        prepare_streams()
        try:
            status = main(prog_name="skipcts", standalone_mode=False)
        except click.ClickException as error:
            complain(" ".join(error.format_message().split()))
            status = error.exit_code
        except EXPECTED_ERRORS as error:
            complain(describe(error))
            status = 1
        handle_signals(signal.SIG_DFL)
    except Stopped as stopped:
        abandon_unfinished()  # those of other threads, which no signal unwinds
        die_of(stopped.args[0])
    gc.freeze()  # spares the collection at exit
    sys.exit(status)
