"""Builds the modern set from this machine's own files and packages.

Its contents differ between machines, so compare figures only within one run. The held-out set has
the same kinds of data from other sources; no constant was tuned on it.
"""

import io
import shutil
import sysconfig
import tarfile
from pathlib import Path

import numpy as np

LIMIT = 2 << 20
STDLIB = Path(sysconfig.get_path("stdlib"))
PACKAGES = Path(sysconfig.get_path("purelib"))
SAMPLES = PACKAGES / "matplotlib/mpl-data/sample_data"


def tar(root, pattern):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.GNU_FORMAT) as archive:
        for path in sorted(root.glob(pattern)):
            info = tarfile.TarInfo(path.relative_to(root).as_posix())
            info.size = path.stat().st_size
            archive.addfile(info, io.BytesIO(path.read_bytes()))
    return buffer.getvalue()


def joined(root, pattern):
    return b"".join(path.read_bytes() for path in sorted(root.glob(pattern)))


def program(name):
    return Path(shutil.which(name) or name).read_bytes()


def arrays(path, *names):
    with np.load(path) as archive:
        return b"".join(archive[name].tobytes() for name in names)


def floats():
    recordings = joined(SAMPLES, "membrane.dat") + joined(SAMPLES, "eeg.dat")
    return arrays(SAMPLES / "topobathy.npz", "topo") + recordings


MODERN = {
    "source.tar": lambda: tar(STDLIB, "[a-h]*.py"),
    "executable": lambda: program("bash"),
    "data.json": lambda: joined(PACKAGES, "**/*.json"),
    "table.csv": lambda: joined(PACKAGES, "numpy/_core/tests/data/umath-validation-set-*.csv"),
    "system.log": lambda: joined(Path("/var/log"), "dpkg.log"),
    "floats.bin": floats,
}
HELD_OUT = {
    "headers.tar": lambda: tar(Path(sysconfig.get_path("include")), "**/*.h"),
    "tool": lambda: program("make"),
    "stocks.csv": lambda: joined(SAMPLES, "Stocks.csv"),
    "terminal.log": lambda: joined(Path("/var/log"), "apt/term.log"),
    "elevation.bin": lambda: arrays(SAMPLES / "jacksboro_fault_dem.npz", "elevation"),
    "font.ttf": lambda: joined(PACKAGES, "matplotlib/mpl-data/fonts/ttf/DejaVuSerif.ttf"),
}


def build(folder, sources):
    """Write each file that this machine can supply, and return the paths."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for name, source in sources.items():
        try:
            data = source()[:LIMIT]
        except OSError:
            data = b""
        if data:
            paths.append(folder / name)
            paths[-1].write_bytes(data)
        else:
            print(f"{name}: this machine has no source for it")
    return paths
