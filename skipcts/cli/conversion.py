"""What `compress` and `decompress` have in common: from each input to its output, safely."""

import os
import time
from abc import ABC, abstractmethod

import click

from skipcts.cli.safe_file import Output, open_output
from skipcts.cli.source import Source, open_source
from skipcts.cli.terminal import complain, display_name, for_each, is_watched
from skipcts.units import format_size

SUFFIX = ".sct"


class Conversion(ABC):
    """Takes the values of `output_options`."""

    def __init__(
        self,
        *,
        stdout: bool,
        output: str | None,
        force: bool,
        keep: bool,
        remove: bool,
        threads: int,
        quiet: bool,
        verbose: bool,
    ) -> None:
        if stdout and output not in (None, "-"):
            raise click.UsageError("give -c or -o, not both")
        if output == "":
            raise click.UsageError("-o needs a file name")
        self.output = "-" if stdout else output
        self.force, self.remove, self.threads = force, remove and not keep, threads
        self.quiet, self.verbose = quiet, verbose

    @abstractmethod
    def output_name(self, path: str) -> str:
        """Where the output goes when the user does not say."""

    @abstractmethod
    def convert(self, source: Source, output: Output) -> tuple[int, int | None]:
        """Write the output, and return the original size and, if known, the compressed size."""

    def run(self, paths: tuple[str, ...]) -> int:
        if len(paths) > 1 and self.output not in (None, "-"):
            raise click.UsageError("-o takes one input; use -c to join several")
        return for_each(paths or ["-"], self._convert_file)

    def _convert_file(self, path: str) -> None:
        start = time.perf_counter()
        with open_source(path) as source:
            name = self.output or ("-" if path == "-" else self.output_name(path))
            with open_output(name, self.force, source.status, durable=self.remove) as output:
                size, compressed = self.convert(source, output)
            if source.has_changed():
                complain(f"{display_name(path)}: warning: it changed while being read, and is kept")
            elif self.remove and path != "-":
                self._remove(source, output)
        if not self.quiet and (self.verbose or is_watched()):
            parts = [format_size(size), f"{format_size(size / (time.perf_counter() - start))}/s"]
            if size and compressed:
                density = f"{8 * compressed / size:.3f} bits a byte"
                parts[1:1] = [f"{format_size(compressed)} compressed", density]
            click.echo(f"{display_name(path)}: {', '.join(parts)}", err=True)

    def _remove(self, source: Source, output: Output) -> None:
        if source.is_regular and output.temporary:
            source.file.close()
            os.unlink(source.path)
        elif not self.quiet:
            complain(f"{source.path}: kept, because --rm needs regular files on both sides")
