"""skipcts decompress"""

import mmap
import os
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.conversion import SUFFIX, Conversion
from skipcts.cli.safe_file import Output
from skipcts.cli.source import Source
from skipcts.cli.terminal import complain, display_name, progress_bar, warn_if_long
from skipcts.container.parser import checked_limit
from skipcts.container.recovery import Gap, Salvage
from skipcts.errors import SkipCTSError
from skipcts.streams.decoding import decode_file, summarise
from skipcts.streams.workers import Workers
from skipcts.units import MIB


def decoded(source: Source, threads: int, memory: int | None, quiet: bool) -> Iterator[bytes]:
    """The verified blocks of an archive, with a progress bar."""
    if source.file.isatty():
        raise ValueError("compressed data is not read from a terminal; name a file")
    total, limit = None, checked_limit(memory)
    if source.is_regular and not quiet:
        start = source.file.tell()
        with suppress(SkipCTSError):  # decoding meets the same error, after the intact blocks
            summary = summarise(source.file)
            total, count = summary.size, Workers(threads, memory=memory).count(summary.memory)
            if summary.memory <= limit:
                warn_if_long(source.path, summary.seconds / max(min(count, summary.blocks), 1))
        source.file.seek(start)
    with progress_bar(display_name(source.path), total, quiet) as tick:
        workers = Workers(threads, memory=memory, progress=tick)
        with closing(decode_file(source.file, workers, limit)) as blocks:
            for _, data in blocks:
                yield data


class Decompression(Conversion):
    def __init__(self, memory: int | None, **given: Any) -> None:
        super().__init__(**given)
        self.memory = memory

    def output_name(self, path: str) -> str:
        if not path.endswith(SUFFIX) or os.path.basename(path) == SUFFIX:
            raise ValueError(f"the name is not of the form NAME{SUFFIX}; choose an output with -o")
        return path.removesuffix(SUFFIX)

    def convert(self, source: Source, output: Output) -> tuple[int, int | None]:
        size = sum(map(output.file.write, decoded(source, self.threads, self.memory, self.quiet)))
        return size, source.size


class Recovery(Decompression):
    """Writes zeros for what is lost, so that the rest stays at its own offsets."""

    found_damage = False

    def run(self, paths: tuple[str, ...]) -> int:
        if self.remove:
            raise click.UsageError("--recover never removes an archive; drop --rm")
        return super().run(paths) or int(self.found_damage)

    def convert(self, source: Source, output: Output) -> tuple[int, int]:
        archive: bytes | mmap.mmap
        if source.size:
            archive = mmap.mmap(source.file.fileno(), 0, access=mmap.ACCESS_READ)
        else:
            archive = source.file.read()
        offset, losses = 0, []
        with progress_bar(display_name(source.path), None, self.quiet) as tick:
            for piece in Salvage(archive, checked_limit(self.memory), tick):
                if not isinstance(piece, Gap):
                    offset += output.file.write(piece)
                elif piece.size is None:
                    losses.append(f"an unknown number of bytes may be lost at offset {offset}")
                else:
                    losses.append(f"lost bytes {offset} to {offset + piece.size - 1}, now zeros")
                    for done in range(0, piece.size, MIB):
                        offset += output.file.write(bytes(min(piece.size - done, MIB)))
        for loss in losses:
            complain(f"{display_name(source.path)}: {loss}")
            self.found_damage = True
        return offset, len(archive)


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
    return (Recovery if recover else Decompression)(**given).run(paths)
