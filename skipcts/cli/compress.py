"""skipcts compress"""

from contextlib import closing
from typing import IO, Any

import click

from skipcts.cli import options
from skipcts.cli.conversion import SUFFIX, Conversion
from skipcts.cli.output import Output
from skipcts.cli.source import Source
from skipcts.cli.terminal import complain, display_name, progress_bar, tell, warn_if_long
from skipcts.container.limits import MemoryLimit
from skipcts.errors import SkipCTSError
from skipcts.planning.planner import memory_needed
from skipcts.settings.base import Settings
from skipcts.streams.budget import budget_for
from skipcts.streams.decoding import decode_file
from skipcts.streams.encoding import StreamEncoder
from skipcts.streams.workers import Workers
from skipcts.text import counted
from skipcts.units import MIB, format_duration

READ_SIZE = MIB
SLOW_SECONDS_PER_MIB = 30


class Compression(Conversion):
    def __init__(self, paths: tuple[str, ...], **given: Any) -> None:
        super().__init__(paths, **{name: given.pop(name) for name in options.OUTPUT_OPTIONS})
        self.settings: Settings = options.one_model(**given)
        if self.primer and self.settings.paper:
            raise click.UsageError("--paper takes no dictionary")
        try:
            self.budget = budget_for(self.settings, self.primer, may_grow=given["memory"] is None)
        except ValueError as error:
            raise click.UsageError(str(error)) from None

    def output_name(self, path: str) -> str:
        return path + SUFFIX

    def convert(self, source: Source, output: Output) -> tuple[int, int]:
        if output.file.isatty() and not self.force:
            raise ValueError("compressed data is not written to a terminal; redirect it or pass -f")
        if source.path.lower().endswith(SUFFIX):
            self.warn(source.path, f"it already has the suffix {SUFFIX}")
        if not self.quiet:
            self._warn_if_slow(source)
        size = compressed = 0
        with progress_bar(display_name(source.path), source.size, self.quiet) as tick:
            workers = Workers(self.threads, progress=tick)
            with closing(StreamEncoder(self.budget, workers, self.primer)) as encoder:
                while data := source.file.read(READ_SIZE):
                    size += len(data)
                    compressed += sum(map(output.file.write, encoder.write(memoryview(data))))
                compressed += sum(map(output.file.write, encoder.finish()))
        if self.verbose and not self.quiet and encoder.opened:
            tell(f"{display_name(source.path)}: opened {counted(encoder.opened)}")
        if self.remove and source.is_regular and source.path != "-" and output.replacement:
            output.file.flush()
            self._verify(source, output.file, size)
        return size, compressed

    def _warn_if_slow(self, source: Source) -> None:
        rate, block = self.settings.seconds_per_byte(), self.settings.block_size
        if source.size is not None:
            workers = Workers(self.threads)
            count = workers.count(memory_needed(self.settings, block))
            warn_if_long(source.path, rate * max(source.size / count, min(source.size, block)))
        elif rate * MIB > SLOW_SECONDS_PER_MIB:
            complain(f"these settings take roughly {format_duration(rate * MIB)} for each MiB")

    def _verify(self, source: Source, archive: IO[bytes], size: int) -> None:
        """Decode what was written, and compare it with the file that is about to be removed."""
        source.file.seek(0)
        archive.seek(0)
        with progress_bar("verifying", size, self.quiet) as tick:
            workers = Workers(self.threads, progress=tick)
            limit = MemoryLimit(self.budget.total, self.primer)
            try:
                with closing(decode_file(archive, workers, limit, self.primer)) as blocks:
                    same = all(data == source.file.read(len(data)) for data in blocks)
            except SkipCTSError:
                same = False
        if not (same and not source.file.read(1)) and not source.has_changed():
            raise SkipCTSError("the archive did not decode to the input, so the input is kept")


@click.command("compress", cls=options.Command)
@options.files_argument
@options.model_options()
@options.output_options
def command(paths: tuple[str, ...], **given: Any) -> int:
    """Compress each FILE to FILE.sct, and keep FILE.

    With no FILE, or for -, it reads standard input. The default model is SkipCTS over a tree that
    is grown for the data. A level, -1 to -9, selects skipmix instead.

    \b
    Examples:
      skipcts compress -6 big.log
      skipcts compress -m cts --depth 8 -o out.sct notes.txt
      pg_dump db | skipcts compress -3 > db.sql.sct
    """
    return Compression(paths, **given).run()
