"""What `compress` and `decompress` have in common: from each input to its output, safely."""

import os
import time
from abc import ABC, abstractmethod

import click

from skipcts.cli.output import Output, descriptor_of, input_status, open_output, refuse_if_input
from skipcts.cli.safe_file import remove
from skipcts.cli.source import Source, load_dictionary, open_source
from skipcts.cli.terminal import complain, display_name, for_each, is_watched, tell
from skipcts.streams.dictionary import primer_of
from skipcts.units import format_size

SUFFIX = ".sct"


class Conversion(ABC):
    """Takes the input files, and the values of `output_options`."""

    def __init__(
        self,
        paths: tuple[str, ...],
        *,
        stdout: bool,
        output: str | None,
        force: bool,
        keep: bool,
        remove: bool,
        threads: int,
        quiet: bool,
        verbose: bool,
        dictionary: str | None,
    ) -> None:
        if len(paths) > 1 and output not in (None, "-"):
            raise click.UsageError("-o takes one input; use -c to join several")
        if stdout and output not in (None, "-"):
            raise click.UsageError("give -c or -o, not both")
        if output == "":
            raise click.UsageError("-o needs a file name")
        self.paths = paths or ("-",)
        self.output = "-" if stdout else output
        self.force, self.remove, self.threads = force, remove and not keep, threads
        self.quiet, self.verbose = quiet, verbose
        self.dictionary = dictionary
        self.primer = primer_of(load_dictionary(dictionary, self.paths))

    @abstractmethod
    def output_name(self, path: str) -> str:
        """Where the output goes when the user does not say."""

    @abstractmethod
    def convert(self, source: Source, output: Output) -> tuple[int, int | None]:
        """Write the output, and return the original size and, if known, the compressed size."""

    def run(self) -> int:
        return for_each(self.paths, self._convert_file)

    def name_of_output(self, path: str) -> str:
        return self.output or ("-" if path == "-" else self.output_name(path))

    def _convert_file(self, path: str) -> None:
        start = time.perf_counter()
        with open_source(path) as source:
            name = self.name_of_output(path)
            refuse_if_input(name, [self.dictionary] if self.dictionary else [])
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
            tell(f"{display_name(path)}: {', '.join(parts)}")

    def warn(self, path: str, message: str) -> None:
        if not self.quiet:
            complain(f"{display_name(path)}: warning: {message}")

    def _remove(self, source: Source, output: Output) -> None:
        path = source.path
        if not (source.is_regular and output.replacement) or descriptor_of(path):
            self.warn(path, "kept, because --rm needs regular files on both sides")
        elif self.dictionary and os.path.samestat(source.status, input_status(self.dictionary)):
            complain(f"{path}: warning: kept, because it is the dictionary that its archive needs")
        elif cause := output.replacement.why_unsafe():
            complain(f"{path}: warning: kept, because the output may not be on the disk: {cause}")
        else:
            if os.path.islink(path):
                self.warn(path, "only this symbolic link is removed, not the file behind it")
            elif source.status.st_nlink > 1:
                self.warn(path, "it has other hard links, which keep its data")
            source.file.close()
            remove(path)
