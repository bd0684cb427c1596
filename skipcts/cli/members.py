"""What `list` and `extract` have in common: the archive whose members they work on."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from skipcts.cli import options
from skipcts.cli.source import load_dictionary, open_source, refuse_terminal, seekable
from skipcts.cli.terminal import Faults
from skipcts.container.limits import MemoryLimit
from skipcts.folders.archive import TarArchive
from skipcts.streams.dictionary import primer_of
from skipcts.streams.workers import Workers

archive_arguments = options.combine(
    click.argument("path", type=options.PATH, metavar="ARCHIVE"),
    click.argument("names", nargs=-1, metavar="[MEMBER]..."),
)
reading_options = options.combine(
    options.threads_option,
    options.quiet_option,
    options.dictionary_option,
    options.memory_limit_option,
)


class MemberFaults(Faults):
    """Each is told once, under the archive's name."""

    def __init__(self, path: str) -> None:
        super().__init__()
        self._path = path
        self._told: set[str] = set()

    def add(self, subject: str, cause: str) -> None:
        if subject:
            super().add(self._path, f"{subject}: {cause}")
        elif cause not in self._told:
            self._told.add(cause)
            super().add(self._path, cause)


@contextmanager
def open_archive(
    path: str, faults: Faults, threads: int, memory: int | None, dictionary: str | None
) -> Iterator[TarArchive]:
    primer = primer_of(load_dictionary(dictionary, [path]))
    with open_source(path) as source:
        refuse_terminal(source)
        with seekable(source) as file:
            yield TarArchive(
                file, Workers(threads), MemoryLimit(memory, primer), primer, faults.add
            )
