"""The options that tell of the program itself."""

import click

from skipcts import __version__
from skipcts.engines.kernels import kernel_name

HELP_FLAGS, VERSION_FLAGS = ("-h", "--help"), ("-V", "--version")
HELP = {"help_option_names": HELP_FLAGS}


def show_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        click.echo(f"skipcts {__version__} ({kernel_name()} kernel)")
        ctx.exit()
