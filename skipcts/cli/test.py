"""skipcts test"""

import click

from skipcts.cli import options
from skipcts.cli.decompress import decoded
from skipcts.cli.source import open_source
from skipcts.cli.terminal import display_name, for_each, is_watched
from skipcts.units import format_size


@click.command("test")
@options.files_argument
@options.memory_limit_option
@options.running_options
def command(
    paths: tuple[str, ...], memory: int | None, threads: int, quiet: bool, verbose: bool
) -> int:
    """Decode and verify each FILE.sct, writing nothing.

    \b
    Example:
      skipcts test backups/*.sct && echo intact
    """

    def check(path: str) -> None:
        with open_source(path) as source:
            size = sum(map(len, decoded(source, threads, memory, quiet)))
        if not quiet and (verbose or is_watched()):
            click.echo(f"{display_name(path)}: intact, {format_size(size)}", err=True)

    return for_each(paths or ["-"], check)
