"""From the names that a user gives to the files that they mean."""

import os
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from skipcts.cli.terminal import Faults, for_each

SUFFIX = ".sct"
# What an archive's name may end in, in any case, and what takes its place.
SUFFIXES = {SUFFIX: "", ".tsct": ".tar"}


class Input(NamedTuple):
    path: str
    subfolder: str = ""  # with -r: where it lies in the folder that was named


def has_archive_name(path: str) -> bool:
    return path.lower().endswith(tuple(SUFFIXES))


def is_folder(path: str) -> bool:
    return path != "-" and os.path.isdir(path)


def expand(
    paths: Sequence[str], recursive: bool, faults: Faults, wanted: Callable[[str], bool]
) -> list[Input]:
    """With -r a folder stands for the `wanted` regular files under it. Links there are left out."""
    inputs = []
    for path in paths:
        if not (recursive and is_folder(path)):
            inputs.append(Input(path))
            continue
        for found in sorted(_files_under(path, faults)):
            if wanted(found) and not os.path.islink(found):
                inputs.append(Input(found, os.path.dirname(os.path.relpath(found, path))))
    return inputs


def archives_among(paths: Sequence[str], recursive: bool, faults: Faults) -> list[str]:
    return [each.path for each in expand(paths, recursive, faults, has_archive_name)]


def find_files(paths: Sequence[str]) -> tuple[list[str], int]:
    """The files that were named or are in the folders that were, and the exit status."""
    files: list[str] = []
    faults = Faults()

    def add(path: str) -> None:
        found = sorted(_files_under(path, faults)) if os.path.isdir(path) else [path]
        if not (found or faults.status):
            raise ValueError("this folder has no files")
        files.extend(found)

    return files, for_each(paths, add) or faults.status


def _files_under(root: str, faults: Faults) -> Iterator[str]:
    def tell_of(error: OSError) -> None:
        faults.add(error.filename, str(error.strerror))

    for folder, _, names in os.walk(root, onerror=tell_of):
        yield from filter(os.path.isfile, (os.path.join(folder, name) for name in names))
