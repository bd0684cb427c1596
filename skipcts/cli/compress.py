"""skipcts compress"""

from contextlib import closing
from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.conversion import SUFFIX, Conversion
from skipcts.cli.safe_file import Output
from skipcts.cli.source import Source
from skipcts.cli.terminal import complain, display_name, progress_bar, warn_if_long
from skipcts.errors import SkipCTSError
from skipcts.models.settings import Settings
from skipcts.streams.decoding import decode_file
from skipcts.streams.encoding import StreamEncoder
from skipcts.streams.workers import Workers
from skipcts.units import MIB, format_duration

READ_SIZE = MIB
SLOW_SECONDS_PER_MIB = 30


class Compression(Conversion):
    def __init__(self, **given: Any) -> None:
        super().__init__(**{name: given.pop(name) for name in options.OUTPUT_OPTIONS})
        self.memory: int | None = given["memory"]
        self.settings: Settings = options.one_model(**given)

    def output_name(self, path: str) -> str:
        return path + SUFFIX

    def convert(self, source: Source, output: Output) -> tuple[int, int]:
        if output.file.isatty() and not self.force:
            raise ValueError("compressed data is not written to a terminal; redirect it or pass -f")
        if not self.quiet:
            self._warn_if_slow(source)
        size = compressed = 0
        with progress_bar(display_name(source.path), source.size, self.quiet) as tick:
            workers = Workers(self.threads, memory=self.memory, progress=tick)
            with closing(StreamEncoder(self.settings, workers)) as encoder:
                while data := source.file.read(READ_SIZE):
                    size += len(data)
                    compressed += sum(map(output.file.write, encoder.write(memoryview(data))))
                compressed += sum(map(output.file.write, encoder.finish()))
        if self.remove and source.is_regular and source.path != "-" and output.temporary:
            output.file.flush()
            self._verify(source, output.temporary, size)
        return size, compressed

    def _warn_if_slow(self, source: Source) -> None:
        rate, block = self.settings.seconds_per_byte(), self.settings.block_size
        if source.size is not None:
            workers = Workers(self.threads, memory=self.memory)
            count = workers.count(self.settings.memory_needed(block))
            warn_if_long(source.path, rate * max(source.size / count, min(source.size, block)))
        elif rate * MIB > SLOW_SECONDS_PER_MIB:
            complain(f"these settings take roughly {format_duration(rate * MIB)} for each MiB")

    def _verify(self, source: Source, archive: str, size: int) -> None:
        """Decode what was written, and compare it with the file that is about to be removed."""
        source.file.seek(0)
        with open(archive, "rb") as file, progress_bar("verifying", size, self.quiet) as tick:
            workers = Workers(self.threads, memory=self.memory, progress=tick)
            try:
                with closing(decode_file(file, workers, self.settings.memory)) as blocks:
                    same = all(data == source.file.read(len(data)) for _, data in blocks)
            except SkipCTSError:
                same = False
        if not (same and not source.file.read(1)) and not source.has_changed():
            raise SkipCTSError("the archive did not decode to the input, so the input is kept")


@click.command("compress")
@options.files_argument
@options.model_options()
@options.output_options
def command(paths: tuple[str, ...], **given: Any) -> int:
    """Compress each FILE to FILE.sct, and keep FILE.

    With no FILE, or for -, it reads standard input. The default model is the paper's SkipCTS. For
    everyday files add a level, -1 to -9: -6 is both smaller and several times faster.

    \b
    Examples:
      skipcts compress -6 big.log
      skipcts compress -m cts --depth 8 -o out.sct notes.txt
      pg_dump db | skipcts compress -3 > db.sql.sct
    """
    return Compression(**given).run(paths)
