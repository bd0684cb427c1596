"""Made-up folders, and all that must be the same about two of them."""

import hashlib
import os
import stat
from pathlib import Path

ODD_NAMES = [
    "two words",
    "-dash",
    "café ☕",
    os.fsdecode(b"not utf-8 \xff"),
    "red\x1b[31m\nline",
    "back\\slash",
    "long" * 60,
    "/".join(["deep"] * 40),
]
SPARSE_SIZE = 3 << 20


def add_oddities(folder):
    """Links, modes, times and names that archivers get wrong, a FIFO, and a sparse file."""
    for name in ODD_NAMES:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(os.fsencode(name))
    (folder / "empty folder").mkdir(mode=0o700)
    (folder / "empty file").touch()
    (folder / "locked").mkdir()
    (folder / "locked/script").write_text("#!/bin/sh\n")
    os.link(folder / "locked/script", folder / "same script")
    links = {"near": "two words", "far": "/no/such/place", "locked/up": "../..", "dir": "locked"}
    for name, target in links.items():
        os.symlink(target, folder / name)
    os.mkfifo(folder / "fifo")
    with open(folder / "sparse", "wb") as file:
        file.seek(SPARSE_SIZE // 2)
        file.write(b"island")
        file.truncate(SPARSE_SIZE)
    os.utime(folder / "-dash", ns=(0, 1_234_567_890_987_654_321))
    os.utime(folder / "empty file", (0, 86_400))
    os.chmod(folder / "locked/script", 0o751)
    os.chmod(folder / "two words", 0o400)
    os.chmod(folder / "locked", 0o555)


def snapshot(root):
    """By each relative path: its type and mode, time, number of names, and contents."""
    found = {}
    for folder, folders, files in os.walk(root):
        for path in (Path(folder, name) for name in [os.curdir, *folders, *files]):
            status, contents = path.lstat(), None
            if stat.S_ISREG(status.st_mode):
                contents = status.st_nlink, hashlib.sha256(path.read_bytes()).hexdigest()
            elif stat.S_ISLNK(status.st_mode):
                contents = os.readlink(path)
            found[str(path.relative_to(root))] = status.st_mode, status.st_mtime_ns, contents
    return found


def files_under(root):
    return {str(p.relative_to(root)): p.read_bytes() for p in Path(root).rglob("*") if p.is_file()}
