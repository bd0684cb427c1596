"""skipcts compress"""

import os
import stat
import time
from collections import Counter
from contextlib import closing
from functools import partial
from typing import IO, TYPE_CHECKING, Any

import click

from skipcts.attributes import Attributes
from skipcts.cli import options
from skipcts.cli.batch import Cost, Task
from skipcts.cli.conversion import Conversion
from skipcts.cli.inputs import SUFFIX, Input, has_archive_name, is_folder
from skipcts.cli.output import Output, input_status, open_output, output_status
from skipcts.cli.source import Source
from skipcts.cli.terminal import complain, display_name, tell
from skipcts.container.limits import MemoryLimit
from skipcts.errors import SkipCTSError
from skipcts.planning.planner import memory_needed
from skipcts.settings.base import Settings
from skipcts.streams.budget import Budget, budget_for
from skipcts.streams.decoding import decode_file
from skipcts.streams.encoding import StreamEncoder
from skipcts.streams.workers import Workers
from skipcts.text import counted
from skipcts.units import MIB, format_duration

if TYPE_CHECKING:
    from skipcts.folders.scan import Tree

READ_SIZE = MIB
SLOW_SECONDS_PER_MIB = 30


class Compression(Conversion):
    def __init__(self, paths: tuple[str, ...], **given: Any) -> None:
        super().__init__(paths, **{name: given.pop(name) for name in options.OUTPUT_OPTIONS})
        self.flush_lines: bool = given.pop("flush_lines")
        if self.flush_lines and (len(paths) > 1 or any(map(is_folder, paths))):
            raise click.UsageError("--flush-lines takes one file, or standard input")
        if self.flush_lines and self.remove:
            raise click.UsageError("--flush-lines never removes its input; drop --rm")
        self.writes_in_place = self.flush_lines
        self.settings: Settings = options.one_model(**given)
        if self.primer and self.settings.paper:
            raise click.UsageError("--paper takes no dictionary")
        self._has_memory, self._has_block_size = bool(given["memory"]), bool(given["block_size"])
        try:
            self.budget = budget_for(self.settings, self.primer, may_grow=not self._has_memory)
        except ValueError as error:
            raise click.UsageError(str(error)) from None

    def output_name(self, path: str) -> str:
        if not is_folder(path):
            return path + SUFFIX
        parent, name = os.path.split(path.rstrip(os.sep + "/"))
        if name in ("", os.curdir, os.pardir):
            parent, name = "", _name_of_folder(path)
        if name == os.curdir:
            raise ValueError("this folder has no name; choose an output with -o")
        return os.path.join(parent, f"{name}.tar{SUFFIX}")

    def is_wanted(self, path: str) -> bool:
        return not has_archive_name(path)

    def cost(self, path: str) -> Cost:
        try:
            status = input_status(path)
        except OSError:
            return Cost()
        if not stat.S_ISREG(status.st_mode):
            return Cost(size=None)
        cost = _cost_of(self.settings, status.st_size)
        if self.remove and path != "-" and self.output != "-":  # it is decoded too
            return cost._replace(size=2 * status.st_size, seconds=2 * cost.seconds)
        return cost

    def task_for(self, given: Input) -> Task:
        """A folder is scanned before anything is written, so no unfinished file is in it."""
        if not is_folder(given.path):
            return super().task_for(given)
        from skipcts.folders.packing import settings_for_folders
        from skipcts.folders.scan import scan
        from skipcts.folders.tar_writing import rough_size

        try:
            archive = output_status(self.name_of_output(given))
            tree = scan(given.path, _name_of_folder(given.path), archive, self.faults.add)
        except (OSError, ValueError) as error:
            return Task(given.path, Cost(), partial(_fail, error))
        settings = self.settings if self._has_block_size else settings_for_folders(self.settings)
        budget = budget_for(settings, self.primer, may_grow=not self._has_memory)
        cost = _cost_of(settings, rough_size(tree))
        return Task(given.path, cost, partial(self._compress_folder, given, tree, budget))

    def convert(self, source: Source, output: Output, workers: Workers) -> tuple[int, int]:
        self._refuse_terminal(output)
        if source.path.lower().endswith(SUFFIX):
            self.warn(source.path, f"it already has the suffix {SUFFIX}")
        seconds = self.settings.seconds_per_byte() * MIB
        if source.size is None and seconds > SLOW_SECONDS_PER_MIB and not self.quiet:
            complain(f"these settings take roughly {format_duration(seconds)} for each MiB")
        size = compressed = 0
        with closing(StreamEncoder(self.budget, workers, self.primer)) as encoder:
            if self.flush_lines:
                from skipcts.cli.lines import compress_lines

                return compress_lines(source, output.file, encoder)
            while data := source.file.read(READ_SIZE):
                size += len(data)
                compressed += sum(map(output.file.write, encoder.write(memoryview(data))))
            compressed += sum(map(output.file.write, encoder.finish()))
        self._tell_of_opened(source.path, encoder.opened)
        if self.remove and source.is_regular and source.path != "-" and output.replacement:
            output.file.flush()
            self._verify(source, output.file, workers)
        return size, compressed

    def _compress_folder(
        self, given: Input, tree: "Tree", budget: Budget, workers: Workers
    ) -> str | None:
        from skipcts.folders.packing import pack

        start, attributes = time.perf_counter(), Attributes(tree.shared_mode())
        with open_output(self.prepared_output(given), self.force, attributes=attributes) as output:
            self._refuse_terminal(output)
            packed = pack(tree, output.file, budget, workers, self.primer, self.faults.add)
        self._tell_of_opened(given.path, packed.opened)
        if self.remove:
            self.warn(given.path, "kept, because --rm does not remove folders")
        seconds = time.perf_counter() - start
        return self.summary(given.path, packed.size, packed.compressed_size, seconds)

    def _refuse_terminal(self, output: Output) -> None:
        if output.file.isatty() and not self.force:
            raise ValueError("compressed data is not written to a terminal; redirect it or pass -f")

    def _tell_of_opened(self, path: str, opened: Counter[str]) -> None:
        if self.verbose and not self.quiet and opened:
            tell(f"{display_name(path)}: opened {counted(opened)}")

    def _verify(self, source: Source, archive: IO[bytes], workers: Workers) -> None:
        """Decode what was written, and compare it with the file that is about to be removed."""
        source.file.seek(0)
        archive.seek(0)
        limit = MemoryLimit(self.budget.total, self.primer)
        try:
            with closing(decode_file(archive, workers, limit, self.primer)) as blocks:
                same = all(data == source.file.read(len(data)) for data in blocks)
        except SkipCTSError:
            same = False
        if not (same and not source.file.read(1)) and not source.has_changed():
            raise SkipCTSError("the archive did not decode to the input, so the input is kept")


def _cost_of(settings: Settings, size: int) -> Cost:
    blocks = -(-size // settings.block_size)
    memory = memory_needed(settings, min(size, settings.block_size))
    return Cost(size, blocks, memory, size * settings.seconds_per_byte())


def _name_of_folder(path: str) -> str:
    name = os.path.basename(path.rstrip(os.sep + "/"))
    if name in ("", os.curdir, os.pardir):
        name = os.path.basename(os.path.realpath(path))
    return name or os.curdir


def _fail(error: Exception, _: Workers) -> None:
    raise error


@click.command("compress", cls=options.Command)
@options.files_argument
@options.everyday_options
@options.flush_lines_option
def command(paths: tuple[str, ...], **given: Any) -> int:
    """Compress each FILE to FILE.sct, or a FOLDER to FOLDER.tar.sct, and keep it.

    With no FILE, or for -, it reads standard input. The default model is SkipCTS over a tree that
    is grown for the data. A level, -1 to -9, selects skipmix instead.

    \b
    Examples:
      skipcts compress -6 big.log
      skipcts compress project/
      skipcts compress -r logs -o packed/
      skipcts compress -m cts --depth 8 -o out.sct notes.txt
      pg_dump db | skipcts compress -3 > db.sql.sct
      server | skipcts compress --flush-lines > server.log.sct
    """
    return Compression(paths, **given).run()
