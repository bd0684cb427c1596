"""What `compress` and `decompress` have in common: from each input to its output, safely."""

import os
import stat
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import click

from skipcts.cli.batch import Cost, Task, run_tasks
from skipcts.cli.inputs import Input, expand, is_folder
from skipcts.cli.output import Output, descriptor_of, input_status, open_output, refuse_if_input
from skipcts.cli.source import Source, load_dictionary, open_source
from skipcts.cli.terminal import Faults, complain, display_name, is_watched
from skipcts.safe_file import remove, status_of
from skipcts.streams.dictionary import primer_of
from skipcts.streams.workers import Workers
from skipcts.units import format_size


class Conversion(ABC):
    """Takes the input files, and the values of `output_options`."""

    writes_in_place = False  # as against under another name, until the output is whole

    def __init__(
        self,
        paths: tuple[str, ...],
        *,
        stdout: bool,
        output: str | None,
        force: bool,
        keep: bool,
        remove: bool,
        recursive: bool,
        threads: int,
        quiet: bool,
        verbose: bool,
        dictionary: str | None,
    ) -> None:
        if stdout and output not in (None, "-"):
            raise click.UsageError("give -c or -o, not both")
        if output == "":
            raise click.UsageError("-o needs a file name")
        self.paths, self.recursive = paths or ("-",), recursive
        self.output = "-" if stdout else output
        self.output_folder: str | None = None
        if output and (is_folder(output) or not os.path.basename(output)):
            self.output, self.output_folder = None, output
        has_several = len(paths) > 1 or (recursive and any(map(is_folder, paths)))
        if has_several and self.output not in (None, "-"):
            raise click.UsageError(
                "-o takes one input; use -o DIR/ for several, or -c to join them"
            )
        if self.output_folder and "-" in self.paths:
            raise click.UsageError("standard input has no name to take in a folder; use -o FILE")
        self.faults = Faults()
        self._sources: dict[str, str] = {}  # in an output folder: the input of each output
        self.force, self.remove, self.threads = force, remove and not keep, threads
        self.quiet, self.verbose = quiet, verbose
        self.dictionary = dictionary
        self.primer = primer_of(load_dictionary(dictionary, self.paths))

    @abstractmethod
    def output_name(self, path: str) -> str:
        """Where the output goes when the user does not say."""

    @abstractmethod
    def is_wanted(self, path: str) -> bool:
        """Whether -r takes a file of this name."""

    @abstractmethod
    def cost(self, path: str) -> Cost:
        """An input that will fail costs nothing. Its error comes in its turn."""

    @abstractmethod
    def convert(self, source: Source, output: Output, workers: Workers) -> tuple[int, int | None]:
        """Write the output, and return the original size and, if known, the compressed size."""

    def run(self) -> int:
        inputs = expand(self.paths, self.recursive, self.faults, self.is_wanted)
        independent = len(inputs) > 1 and self._are_independent(inputs)
        tasks = [self.task_for(each) for each in inputs]
        return run_tasks(tasks, self.threads, self.quiet, independent) or self.faults.status

    def task_for(self, given: Input) -> Task:
        return Task(given.path, self.cost(given.path), partial(self._convert_file, given))

    def name_of_output(self, given: Input) -> str:
        if self.output or given.path == "-":
            return self.output or "-"
        name = self.output_name(given.path)
        if self.output_folder is None:
            return name
        return os.path.join(self.output_folder, given.subfolder, os.path.basename(name))

    def prepared_output(self, given: Input) -> str:
        """The output's name, once it is known to harm no other file of this command."""
        name = self.name_of_output(given)
        refuse_if_input(name, [self.dictionary] if self.dictionary else [])
        if self.output_folder:
            first = self._sources.setdefault(os.path.normpath(name), given.path)
            if first != given.path:
                raise ValueError(f"{name} is the output for {first}; choose another with -o")
            os.makedirs(os.path.dirname(name), exist_ok=True)
        return name

    def _are_independent(self, inputs: Sequence[Input]) -> bool:
        """Whether the order cannot matter: all are ordinary files, and no two are the same."""
        paths = [each.path for each in inputs]
        for each in inputs:
            with suppress(ValueError):  # it will fail, and write nothing
                paths.append(self.name_of_output(each))
        return all(map(_is_ordinary, paths)) and len(set(map(os.path.realpath, paths))) == len(
            paths
        )

    def _convert_file(self, given: Input, workers: Workers) -> str | None:
        path, start = given.path, time.perf_counter()
        with open_source(path) as source:
            name = self.prepared_output(given)
            with open_output(
                name, self.force, source.status, self.remove, in_place=self.writes_in_place
            ) as output:
                size, compressed = self.convert(source, output, workers)
            if source.has_changed():
                complain(f"{display_name(path)}: warning: it changed while being read, and is kept")
            elif self.remove and path != "-":
                self._remove(source, output)
        return self.summary(path, size, compressed, time.perf_counter() - start)

    def summary(self, path: str, size: int, compressed: int | None, seconds: float) -> str | None:
        if self.quiet or not (self.verbose or is_watched()):
            return None
        parts = [format_size(size), f"{format_size(size / seconds)}/s"]
        if size and compressed:
            density = f"{8 * compressed / size:.3f} bits a byte"
            parts[1:1] = [f"{format_size(compressed)} compressed", density]
        return f"{display_name(path)}: {', '.join(parts)}"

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


def _is_ordinary(path: str) -> bool:
    """A regular file, a folder, or nothing yet."""
    try:
        if path == "-" or descriptor_of(path):
            return False
        status = status_of(path)
    except (OSError, ValueError):
        return False
    return status is None or stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode)
