"""skipcts decompress"""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import IO, Any

import click

from skipcts.cli import options
from skipcts.cli.conversion import SUFFIX, Conversion
from skipcts.cli.output import Output
from skipcts.cli.source import Source
from skipcts.cli.terminal import complain, display_name, progress_bar, warn_if_long
from skipcts.container.header import MAGIC
from skipcts.container.limits import MemoryLimit
from skipcts.dictionaries.primer import Primer
from skipcts.errors import SkipCTSError
from skipcts.files import is_seekable
from skipcts.streams.decoding import decode_file
from skipcts.streams.summary import summarise
from skipcts.streams.workers import Workers
from skipcts.units import MIB

# What an archive's name may end in, in any case, and what takes its place.
SUFFIXES = {SUFFIX: "", ".tsct": ".tar"}


def decoded(
    source: Source, threads: int, memory: int | None, quiet: bool, primer: Primer | None
) -> Iterator[bytes]:
    """The verified blocks of an archive, with a progress bar."""
    if source.file.isatty():
        raise ValueError("compressed data is not read from a terminal; name a file")
    total, limit = None, MemoryLimit(memory, primer)
    if source.is_regular and not quiet:
        start = source.file.tell()
        with suppress(SkipCTSError):  # decoding meets the same error, after the intact blocks
            summary = summarise(source.file)
            total, count = summary.size, Workers(threads).count(summary.memory)
            if summary.memory <= limit.size:
                warn_if_long(source.path, summary.seconds / max(min(count, summary.blocks), 1))
        source.file.seek(start)
    with progress_bar(display_name(source.path), total, quiet) as tick:
        workers = Workers(threads, progress=tick)
        with closing(decode_file(source.file, workers, limit, primer)) as blocks:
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

    def convert(self, source: Source, output: Output) -> tuple[int, int | None]:
        if self.force and self.name_of_output(source.path) == "-" and not is_archive(source):
            # It is passed through, as by gzip and xz, on which xzgrep and its like rely.
            return output.write_sparsely(iter(partial(source.file.read1, MIB), b"")), None
        blocks = decoded(source, self.threads, self.memory, self.quiet, self.primer)
        return output.write_sparsely(blocks), source.size


class Recovery(Decompression):
    """Writes zeros for what is lost, so that the rest stays at its own offsets."""

    found_damage = False

    def run(self) -> int:
        if self.remove:
            raise click.UsageError("--recover never removes an archive; drop --rm")
        return super().run() or int(self.found_damage)

    def convert(self, source: Source, output: Output) -> tuple[int, int | None]:
        notes: list[str] = []
        size = output.write_sparsely(self._salvaged(source, notes))
        for note in notes:
            complain(f"{display_name(source.path)}: {note}")
            self.found_damage = True
        return size, source.size

    def _salvaged(self, source: Source, notes: list[str]) -> Iterator[bytes]:
        import shutil
        import tempfile

        from skipcts.container.recovery import Corrected, Gap, Salvage, Unchecked

        offset = 0
        file: IO[bytes] = source.file
        with ExitStack() as stack:
            if not is_seekable(file):
                shutil.copyfileobj(
                    source.file, file := stack.enter_context(tempfile.TemporaryFile())
                )
                file.seek(0)
            tick = stack.enter_context(progress_bar(display_name(source.path), None, self.quiet))
            for piece in Salvage(file, self.memory, self.primer, tick):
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
@options.memory_limit_option
@click.option("--recover", is_flag=True, help="Save the intact blocks, and list the lost ranges.")
@options.output_options
def command(paths: tuple[str, ...], recover: bool, **given: Any) -> int:
    """Restore each FILE.sct to FILE, and keep FILE.sct.

    With no FILE, or for -, it reads standard input. The archive names its own model.

    \b
    Examples:
      skipcts decompress notes.txt.sct
      skipcts decompress -c big.log.sct | grep ERROR
      skipcts decompress --recover damaged.tar.sct
    """
    return (Recovery if recover else Decompression)(paths, **given).run()
