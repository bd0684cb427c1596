"""Compressors as whole processes on one thread: ours and their peers."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import skipcts

SKIPCTS = shlex.quote(str(Path(sys.executable).with_name("skipcts")))
PPMD = f"{shlex.quote(sys.executable)} {shlex.quote(str(Path(__file__).with_name('ppmd.py')))}"
CLOCK = "zpaq -m5"


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int


def run(command, folder=None, status=0):
    """Time a shell command. GNU time reports its peak memory, uninflated by this process's."""
    with tempfile.NamedTemporaryFile("r") as report:
        timed = f"exec env time -q -f %M -o {shlex.quote(report.name)} {command}"
        start = time.perf_counter()
        done = subprocess.run(timed, shell=True, cwd=folder, capture_output=True)
        seconds = time.perf_counter() - start
        if done.returncode != status:
            raise RuntimeError(f"{command}: {done.stderr.decode()}")
        return Usage(seconds, 1024 * int(report.read()))


def ours(options):
    """Commands that turn the file f into a, and a back into f."""
    return f"{SKIPCTS} compress -T1 {options} f -o a", f"{SKIPCTS} decompress -T1 a -o f"


def as_filter(program, options=""):
    return f"{program} {options} < f > a", f"{program} -d < a > f"


def peers():
    found = {
        "gzip -9": as_filter("gzip", "-9"),
        "zstd -19": as_filter("zstd", "-19"),
        "bzip2 -9": as_filter("bzip2", "-9"),
        "xz -9e": as_filter("xz", "-9e -T1"),
        "brotli -q 11": as_filter("brotli", "-q 11"),
        "bzip3": as_filter("bzip3", "-e"),
        "PPMd o8": as_filter(PPMD),
        CLOCK: ("zpaq a a.zpaq f -m5 -t1 -noattributes", "zpaq x a.zpaq -t1"),
    }
    missing = [c for c, _ in found.values() if not shutil.which(shlex.split(c)[0])]
    if missing or not shutil.which("time"):
        sys.exit("first run: apt-get install time zstd xz-utils bzip2 brotli bzip3 zpaq")
    return found


def round_trip(commands, data):
    """The archive's size and what each direction used, once the data has come back whole."""
    with tempfile.TemporaryDirectory() as folder:
        original = Path(folder, "f")
        original.write_bytes(data)
        packing = run(commands[0], folder)
        original.unlink()
        (archive,) = os.scandir(folder)
        unpacking = run(commands[1], folder)
        if original.read_bytes() != data:
            raise RuntimeError(f"{commands[1]} did not restore the data")
        return archive.stat().st_size, packing, unpacking


def our_size(data, level):
    """Where no time is wanted: the size of an archive that the library makes, and has read back."""
    archive = skipcts.compress(data, level=level)
    if skipcts.decompress(archive) != data:
        raise RuntimeError("the data did not come back")
    return len(archive)
