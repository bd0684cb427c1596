"""skipcts test"""

from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.decompress import decoded
from skipcts.cli.source import load_dictionary, open_source
from skipcts.cli.terminal import display_name, for_each, is_watched, tell
from skipcts.streams.dictionary import primer_of
from skipcts.units import format_size


def verify(
    paths: tuple[str, ...],
    memory: int | None,
    threads: int,
    quiet: bool,
    verbose: bool,
    dictionary: str | None,
) -> int:
    paths = paths or ("-",)
    primer = primer_of(load_dictionary(dictionary, paths))

    def check(path: str) -> None:
        with open_source(path) as source:
            size = sum(map(len, decoded(source, threads, memory, quiet, primer)))
        if not quiet and (verbose or is_watched()):
            tell(f"{display_name(path)}: intact, {format_size(size)}")

    return for_each(paths, check)


@click.command("test")
@options.files_argument
@options.memory_limit_option
@options.running_options
def command(**given: Any) -> int:
    """Decode and verify each FILE.sct, writing nothing.

    \b
    Example:
      skipcts test backups/*.sct && echo intact
    """
    return verify(**given)
