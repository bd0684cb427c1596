"""Importing this module teaches `shutil.make_archive` and `unpack_archive` the format "skipcts"."""

import os
import shutil
import tarfile
from logging import Logger

from skipcts.attributes import Attributes
from skipcts.container.limits import MemoryLimit
from skipcts.errors import SkipCTSError
from skipcts.folders.archive import TarArchive
from skipcts.folders.extraction import Extraction, Screen
from skipcts.folders.members import Selection
from skipcts.folders.packing import pack, settings_for_folders
from skipcts.folders.scan import scan
from skipcts.folders.target import Target
from skipcts.integrations import DEFAULT_LEVEL
from skipcts.safe_file import Replacement, status_of
from skipcts.settings.registry import configure
from skipcts.streams.budget import budget_for
from skipcts.streams.workers import Workers

FORMAT, SUFFIXES = "skipcts", [".tar.sct", ".tsct"]
DESCRIPTION = "tar file, compressed by skipcts"

PathName = str | os.PathLike[str]


class _Faults:
    """Collects what went wrong, so that the rest of the work is done first, as by `copytree`."""

    def __init__(self, archive: str) -> None:
        self._archive = archive
        self._found: list[str] = []

    def add(self, name: str, cause: str) -> None:
        self._found.append(f"{name or self._archive}: {cause}")

    def raise_any(self) -> None:
        if self._found:
            raise shutil.Error(self._found)


def _make(
    base_name: PathName,
    base_dir: PathName,
    *,
    root_dir: PathName | None = None,
    owner: str | None = None,
    group: str | None = None,
    dry_run: bool = False,
    logger: Logger | None = None,
) -> str:
    if owner is not None or group is not None:
        raise ValueError(f"the format {FORMAT} keeps each file's own owner and group")
    path, name = os.fspath(base_name) + SUFFIXES[0], os.path.normpath(base_dir)
    if root_dir is not None:
        path = os.path.abspath(path)
    if logger:
        logger.info("Creating %s", path)
    if dry_run:
        return path
    faults = _Faults(path)
    folder = os.path.join(root_dir or "", name)
    tree = scan(folder, name.replace(os.sep, "/").lstrip("/") or ".", status_of(path), faults.add)
    os.makedirs(os.path.dirname(path) or os.curdir, exist_ok=True)
    budget = budget_for(settings_for_folders(configure(level=DEFAULT_LEVEL)), None)
    attributes = Attributes(tree.shared_mode())
    with Replacement(path, True, attributes, durable=os.path.lexists(path)).open() as file:
        pack(tree, file, budget, Workers(threads=0), None, faults.add)
    faults.raise_any()
    return path


def _unpack(filename: PathName, extract_dir: PathName, *, filter: object = None) -> None:
    path, root = os.fspath(filename), os.fspath(extract_dir)
    faults, screen = _Faults(path), _screen_for(filter, root)
    with open(path, "rb") as file:
        try:
            archive = TarArchive(file, Workers(threads=0), MemoryLimit(None), None, faults.add)
            Extraction(archive, Target(root, force=True), faults.add, screen).run(Selection())
        except SkipCTSError as error:
            raise shutil.ReadError(f"{path}: {error}") from error
    faults.raise_any()


def _screen_for(filter: object, root: str) -> Screen:
    """One of tarfile's extraction filters. It can only add to the rules of `extract`."""
    if filter is None:
        return lambda info: info
    function = getattr(tarfile, f"{filter}_filter", None) if isinstance(filter, str) else filter
    if not callable(function):
        raise ValueError(f"filter {filter!r} not found")
    return lambda info: function(info, root)


_make.supports_root_dir = True  # type: ignore[attr-defined]
shutil.register_archive_format(FORMAT, _make, description=DESCRIPTION)
if all(name != FORMAT for name, _, _ in shutil.get_unpack_formats()):
    shutil.register_unpack_format(FORMAT, SUFFIXES, _unpack, description=DESCRIPTION)
