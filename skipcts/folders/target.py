"""The folder that members are extracted into. No symbolic link in it is ever followed."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO

from skipcts.attributes import Attributes, apply_attributes, apply_to_link
from skipcts.folders.members import parts_of, plain_name
from skipcts.safe_file import Replacement, already_exists, temporary_name

OWNER_ONLY, GROUP_AND_OTHERS = 0o700, 0o077
WINDOWS_JUNCTION = 0xA0000003  # the tag of a link that passes for a folder


class Target:
    """Nothing that was there is replaced without `force`, and a folder never is.

    So what is known to be a real folder stays one, and a path of such folders leads nowhere else.
    """

    def __init__(self, root: str, force: bool) -> None:
        self._root, self._force = root, force
        self._checked: set[str] = set()  # the paths of real folders
        self._unfinished: dict[str, Attributes] = {}  # of folders, which get them last
        self._made: dict[str, bool] = {}  # by plain name: whether it is a regular file

    def has_made_file(self, name: str) -> bool:
        return self._made.get(plain_name(name), False)

    def add_folder(self, name: str, attributes: Attributes) -> None:
        """One that was there keeps its own attributes without `force`. The root always does."""
        if not parts_of(name):
            return
        path = self._path_for(name)
        self._enter(path)
        if self._force or path in self._unfinished:
            if attributes.mode is None and path in self._unfinished:
                attributes = attributes._replace(mode=self._unfinished[path].mode)
            self._unfinished[path] = attributes

    @contextmanager
    def new_file(self, name: str, attributes: Attributes) -> Iterator[IO[bytes]]:
        """It takes its name only if the block succeeds."""
        path = self.free_path(name)
        replaces = os.path.lexists(path)
        with Replacement(path, replaces, attributes, durable=replaces).open() as file:
            yield file
        self._made[plain_name(name)] = True

    def add_symlink(self, name: str, leads_to: str, attributes: Attributes) -> None:
        apply_to_link(self._make(name, partial(os.symlink, leads_to)), attributes)

    def add_hard_link(self, name: str, file: str) -> None:
        """`file` must be one that this has made, so no link reaches what was there before."""
        assert self.has_made_file(file)
        self._make(name, partial(os.link, self._path_for(file)))
        self._made[plain_name(name)] = True

    def add_fifo(self, name: str, attributes: Attributes) -> None:
        if not hasattr(os, "mkfifo"):
            raise ValueError("this system has no FIFOs")
        apply_attributes(self._make(name, os.mkfifo), attributes)

    def finish(self) -> None:
        """The deepest folders go first, since a mode may shut the way to them."""
        for path in sorted(self._unfinished, reverse=True):
            apply_attributes(path, self._unfinished[path])

    def free_path(self, name: str) -> str:
        """Where a member that is no folder goes, if it may."""
        path = self._path_for(name)
        if os.path.lexists(path):
            if _is_real_folder(path):
                raise ValueError("a folder has this name, and is never replaced")
            if not (self._force or plain_name(name) in self._made):  # a tar's later version wins
                raise already_exists(path)
        return path

    def _make(self, name: str, create: Callable[[str], None]) -> str:
        path = self.free_path(name)
        if os.path.lexists(path):
            with temporary_name(path) as temporary:
                create(temporary)
                os.replace(temporary, path)
        else:
            create(path)
        self._made[plain_name(name)] = False
        return path

    def _path_for(self, name: str) -> str:
        """The folders above it are made."""
        parts = parts_of(name)
        if not parts:
            raise ValueError("it has no name")
        if any(part == os.pardir or part != os.path.basename(part) for part in parts):
            raise ValueError("its name leads outside the folder, so it is left out")
        if not self._checked:
            os.makedirs(self._root, exist_ok=True)
            self._checked.add(self._root)
        path = self._root
        for part in parts[:-1]:
            self._enter(path := os.path.join(path, part))
        return os.path.join(path, parts[-1])

    def _enter(self, path: str) -> None:
        """Make sure of a real folder. A new one is private until it gets its own mode."""
        if path in self._checked:
            return
        if not os.path.lexists(path):
            os.mkdir(path)
            usual = stat.S_IMODE(os.lstat(path).st_mode)
            self._unfinished[path] = Attributes(usual)
            apply_attributes(path, Attributes(usual & ~GROUP_AND_OTHERS | OWNER_ONLY))
        elif not _is_real_folder(path):
            what = "a symbolic link, which is not followed" if os.path.islink(path) else "no folder"
            raise ValueError(f"{path} is {what}")
        self._checked.add(path)


def _is_real_folder(path: str) -> bool:
    status = os.lstat(path)
    is_junction = getattr(status, "st_reparse_tag", 0) == WINDOWS_JUNCTION
    return stat.S_ISDIR(status.st_mode) and not is_junction
