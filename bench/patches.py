"""Patches between real releases, against bsdiff, zstd and xdelta3, which it needs."""

import random
import subprocess
import tempfile
from functools import partial
from pathlib import Path

from bench import modern, programs
from bench.packages import debian, downloaded, wheel
from bench.targets import check

LINUX = "manylinux2014_x86_64"
# Each turns `new` into `patch`, and that into `out`.
PEERS = {
    "bsdiff": ("bsdiff old new patch", "bspatch old out patch"),
    "zstd": (
        "zstd -q -19 --patch-from=old new -o patch",
        "zstd -q -d --patch-from=old patch -o out",
    ),
    "xdelta3": ("xdelta3 -9 -s old new patch", "xdelta3 -d -s old patch out"),
}
OURS = {
    name: (
        f"{programs.SKIPCTS} compress -T1 {option} -D old new -o patch",
        f"{programs.SKIPCTS} decompress -T1 -D old patch -o out",
    )
    for name, option in {"`-1`": "-1", "the default": "", "`-6`": "-6"}.items()
}


def from_debian(package, pattern):
    """The oldest and the newest version that apt knows."""
    listing = subprocess.check_output(["apt-cache", "madison", package], text=True)
    newest, *_, oldest = (line.split("|")[1].strip() for line in listing.splitlines())
    return [modern.one(debian(f"{package}={each}"), pattern) for each in (oldest, newest)]


def from_wheels(package, versions, pattern=None):
    """A file in each of two wheels, or the wheels themselves."""
    roots = [wheel(f"{package}=={version}", LINUX) for version in versions]
    return [modern.one(root, pattern) if pattern else downloaded(root) for root in roots]


# No constant was tuned on the second half.
PROGRAMS = {
    "libxml2": partial(from_debian, "libxml2", "libxml2.so.2.*"),
    "libcrypto": partial(from_debian, "libssl3", "libcrypto.so.3"),
    "python3.11": partial(from_debian, "python3.11-minimal", "bin/python3.11"),
    "pydantic-core": partial(from_wheels, "pydantic-core", ("2.27.1", "2.27.2"), "*.so"),
    "libglib": partial(from_debian, "libglib2.0-0", "libglib-2.0.so.0.*"),
    "perl": partial(from_debian, "perl-base", "bin/perl"),
    "php": partial(from_debian, "php8.2-cli", "bin/php8.2"),
    "NumPy": partial(from_wheels, "numpy", ("2.1.1", "2.1.2"), "_multiarray_umath*.so"),
}
WHEELS = {
    "click": partial(from_wheels, "click", ("8.1.6", "8.1.7")),
    "Django": partial(from_wheels, "django", ("5.1.1", "5.1.2")),
    "NumPy": partial(from_wheels, "numpy", ("2.1.1", "2.1.2")),
}


def edited_prose():
    old, rng = modern.LARGE["gcide.txt"]()[: 4 * 10**6], random.Random(0)
    words = old.split(b" ")
    places = [place for place, word in enumerate(words) if word.isalpha()]
    for place in rng.sample(places, 800):
        words[place] = words[rng.choice(places)]
    return old, b" ".join(words)


def measure(pair):
    old, new = (each.read_bytes() if isinstance(each, Path) else each for each in pair())
    assert old != new, "apt knows only one version"
    found = {"size": len(new)}
    for name, (making, applying) in (PEERS | OURS).items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "old").write_bytes(old), Path(folder, "new").write_bytes(new)
            seconds = programs.run(making, folder).seconds
            programs.run(applying, folder)
            assert Path(folder, "out").read_bytes() == new
            found[name] = {"size": Path(folder, "patch").stat().st_size, "seconds": seconds}
    return found


def run(store, _):
    pairs = PROGRAMS | {f"{name}'s wheel": pair for name, pair in WHEELS.items()}
    rows = []
    for name, pair in (pairs | {"prose, 800 words replaced": edited_prose}).items():
        if not (found := store.get(f"patch {name}", measure, pair)):
            continue
        sizes = {tool: found[tool]["size"] for tool in PEERS | OURS}
        bsdiff, zstd, xdelta, fast, default, usual = sizes.values()
        times = (found[tool]["seconds"] / found["bsdiff"]["seconds"] for tool in ("`-1`", "`-6`"))
        rows.append([name, *(f"{size:,}" for size in (found["size"], *sizes.values()))])
        rows[-1].append(", ".join(f"{each:.2f}" for each in times))
        check(f"{name}: level 6 against the better peer", usual / min(bsdiff, zstd), at_most=0.7)
        check(f"{name}: the default against zstd", default / zstd, at_most=1)
        check(f"{name}: level 1 against xdelta3", fast / xdelta, at_most=1)
        if name.endswith("wheel"):
            check(f"{name}: share of the new one", max(fast, default, usual) / found["size"], 0.2)
    store.publish("patches", ["", "new version", *PEERS, *OURS, "time of `-1`, `-6`"], rows)
