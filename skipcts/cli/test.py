"""skipcts test"""

from functools import partial
from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.batch import Task, run_tasks
from skipcts.cli.decompress import cost_of_decoding, decoded
from skipcts.cli.inputs import archives_among
from skipcts.cli.source import load_dictionary, open_source
from skipcts.cli.terminal import Faults, display_name, is_watched
from skipcts.container.limits import MemoryLimit
from skipcts.streams.dictionary import primer_of
from skipcts.streams.workers import Workers
from skipcts.units import format_size


def verify(
    paths: tuple[str, ...],
    memory: int | None,
    recursive: bool,
    threads: int,
    quiet: bool,
    verbose: bool,
    dictionary: str | None,
) -> int:
    paths = paths or ("-",)
    primer = primer_of(load_dictionary(dictionary, paths))

    def check(path: str, workers: Workers) -> str | None:
        with open_source(path) as source:
            size = sum(map(len, decoded(source, workers, memory, primer)))
        if not quiet and (verbose or is_watched()):
            return f"{display_name(path)}: intact, {format_size(size)}"
        return None

    faults, limit = Faults(), MemoryLimit(memory, primer)
    found = archives_among(paths, recursive, faults)
    tasks = [Task(path, cost_of_decoding(path, limit), partial(check, path)) for path in found]
    return run_tasks(tasks, threads, quiet, independent="-" not in found) or faults.status


@click.command("test")
@options.files_argument
@options.recursive_option
@options.memory_limit_option
@options.running_options
def command(**given: Any) -> int:
    """Decode and verify each FILE.sct, writing nothing.

    \b
    Example:
      skipcts test backups/*.sct && echo intact
    """
    return verify(**given)
