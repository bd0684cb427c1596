"""skipcts decompress"""

import os
import stat
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.batch import Cost
from skipcts.cli.conversion import Conversion
from skipcts.cli.inputs import SUFFIX, SUFFIXES, has_archive_name
from skipcts.cli.output import Output, input_status
from skipcts.cli.source import Source, open_source, refuse_terminal, seekable
from skipcts.cli.terminal import EXPECTED_ERRORS
from skipcts.container.header import MAGIC
from skipcts.container.limits import MemoryLimit
from skipcts.dictionaries.primer import Primer
from skipcts.streams.decoding import decode_file
from skipcts.streams.summary import summarise
from skipcts.streams.workers import Workers
from skipcts.units import MIB


def cost_of_decoding(path: str, limit: MemoryLimit) -> Cost:
    try:
        if not stat.S_ISREG(input_status(path).st_mode):
            return Cost(size=None)
        with open_source(path) as source:
            file = source.file.raw  # standard input must be left where it stood
            start = file.tell()
            try:
                summary = summarise(file)
            finally:
                file.seek(start)
    except FileNotFoundError:
        return Cost()
    except EXPECTED_ERRORS:  # decoding meets the same error, after the intact blocks
        return Cost(size=None)
    seconds = summary.seconds if summary.memory <= limit.size else 0
    return Cost(summary.size, summary.blocks, min(summary.memory, limit.size), seconds)


def decoded(
    source: Source, workers: Workers, memory: int | None, primer: Primer | None
) -> Iterator[bytes]:
    """The verified blocks of an archive."""
    refuse_terminal(source)
    with closing(decode_file(source.file, workers, MemoryLimit(memory, primer), primer)) as blocks:
        try:
            yield from blocks
        except MemoryError as error:
            error.add_note("the archive fixes its needs, so free some or use a larger machine")
            raise


def is_archive(source: Source) -> bool:
    """Whether it starts as one does, as far as it has come."""
    start = source.file.peek(len(MAGIC))[: len(MAGIC)]
    return bool(start) and MAGIC.startswith(start)


class Decompression(Conversion):
    def __init__(self, paths: tuple[str, ...], memory: int | None, **given: Any) -> None:
        super().__init__(paths, **given)
        self.memory = memory

    def output_name(self, path: str) -> str:
        stem, suffix = os.path.splitext(path)
        if suffix.lower() not in SUFFIXES:
            raise ValueError(f"the name is not of the form NAME{SUFFIX}; choose an output with -o")
        return stem + SUFFIXES[suffix.lower()]

    def is_wanted(self, path: str) -> bool:
        return has_archive_name(path)

    def cost(self, path: str) -> Cost:
        return cost_of_decoding(path, MemoryLimit(self.memory, self.primer))

    def convert(self, source: Source, output: Output, workers: Workers) -> tuple[int, int | None]:
        is_piped = (self.output or source.path) == "-"
        if self.force and is_piped and not is_archive(source):
            # It is passed through, as by gzip and xz, on which xzgrep and its like rely.
            return output.write_sparsely(iter(partial(source.file.read1, MIB), b"")), None
        blocks = decoded(source, workers, self.memory, self.primer)
        return output.write_sparsely(blocks), source.size


class Recovery(Decompression):
    """Writes zeros for what is lost, so that the rest stays at its own offsets."""

    def run(self) -> int:
        if self.remove:
            raise click.UsageError("--recover never removes an archive; drop --rm")
        return super().run()

    def convert(self, source: Source, output: Output, workers: Workers) -> tuple[int, int | None]:
        notes: list[str] = []
        size = output.write_sparsely(self._salvaged(source, workers, notes))
        for note in notes:
            self.faults.add(source.path, note)
        return size, source.size

    def _salvaged(self, source: Source, workers: Workers, notes: list[str]) -> Iterator[bytes]:
        from skipcts.container.recovery import Corrected, Gap, Salvage, Unchecked

        offset = 0
        with seekable(source) as file:
            for piece in Salvage(file, self.memory, self.primer, workers.progress):
                if isinstance(piece, Corrected):
                    notes.append(f"corrected a flipped bit near byte {piece.position} of it")
                elif not isinstance(piece, Gap):
                    data = piece.data if isinstance(piece, Unchecked) else piece
                    if data is not piece:
                        last = offset + len(data) - 1
                        notes.append(f"bytes {offset} to {last} are unchecked: their block is cut")
                    offset += len(data)
                    yield data
                elif piece.size is None:
                    notes.append(f"an unknown number of bytes may be lost at offset {offset}")
                else:
                    last = offset + piece.size - 1
                    notes.append(f"lost bytes {offset} to {last} ({piece.size} bytes), now zeros")
                    offset += piece.size
                    for done in range(0, piece.size, MIB):
                        yield bytes(min(piece.size - done, MIB))


@click.command("decompress")
@options.files_argument
@options.output_options
@options.memory_limit_option
@click.option("--recover", is_flag=True, help="Save the intact blocks, and list the lost ranges.")
def command(paths: tuple[str, ...], recover: bool, **given: Any) -> int:
    """Restore each FILE.sct to FILE, and keep FILE.sct.

    With no FILE, or for -, it reads standard input. The archive names its own model. That of a
    folder gives a tar; `skipcts extract` gives the folder.

    \b
    Examples:
      skipcts decompress notes.txt.sct
      skipcts decompress -c big.log.sct | grep ERROR
      skipcts decompress --recover damaged.tar.sct
    """
    return (Recovery if recover else Decompression)(paths, **given).run()
