"""A real tree of over 200 MB: sizes beside xz and 7-Zip, listing, one member, and memory."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bench import large, programs
from bench.manual import span
from bench.packages import debian
from bench.programs import SKIPCTS
from bench.targets import check
from tests.trees import add_oddities, snapshot

PACKAGES = (
    "libboost1.74-dev",
    "libpython3.11-stdlib",
    "perl-modules-5.36",
    "proj-data",
    "python3.11-doc",
    "python3.11-minimal",
    "tzdata",
)
SMALL_MEMBERS = 7
NAMES = 100_000
ROUNDS = 5
ARCHIVES = {
    "tar": "`tar`",
    "xz": "`tar` and `xz -9`",
    "7z": "`7zz a -mx9`",
    "default": "the default",
    "-6": "`-6`",
}


def real_tree():
    with tempfile.TemporaryDirectory() as folder:
        tree, archive = Path(folder, "tree"), Path(folder, "tree.tar.sct")
        tree.mkdir()
        for package in PACKAGES:
            subprocess.run(["cp", "-a", debian(package), tree / package], check=True)
        add_oddities(tree / "odd")
        before = snapshot(tree)
        programs.run(f"{SKIPCTS} compress tree", folder)
        found = {"names": len(before)}
        os.mkdir(Path(folder, "b"))
        found["extract"] = programs.run(f"{SKIPCTS} extract {archive.name} -C a", folder).seconds
        programs.run(f"tar -I {SKIPCTS} -xpf {archive.name} -C b", folder)
        if not before == snapshot(Path(folder, "a/tree")) == snapshot(Path(folder, "b/tree")):
            raise RuntimeError("the tree did not come back identical")
        found["list"] = min(
            programs.run(f"{SKIPCTS} list {archive.name}", folder).seconds for _ in range(3)
        )
        small = sorted(name for name in before if _is_small(tree / name))
        found["members"] = [
            programs.run(
                f"{SKIPCTS} extract {archive.name} -C c {shlex.quote(f'tree/{name}')}", folder
            ).seconds
            for name in small[:: len(small) // SMALL_MEMBERS + 1]
        ]
        programs.run(f"{SKIPCTS} compress -6 tree -o six", folder)
        programs.run(f"{SKIPCTS} test six", folder)
        programs.run("tar --sort=name -cf tar tree", folder)
        programs.run("xz -9 -T1 -k tar", folder)
        programs.run("7zz a -mx9 -snl tree.7z tree", folder)
        sizes = {"tar": "tar", "default": archive, "-6": "six", "xz": "tar.xz", "7z": "tree.7z"}
        return found | {name: Path(folder, path).stat().st_size for name, path in sizes.items()}


def _is_small(path):
    return path.is_file() and not path.is_symlink() and path.stat().st_size < 20_000


def _peaks(folder, name):
    options = "-1 -T1 --block-size 1M --window 0"
    commands = (
        f"compress {options} {name}",
        f"list {name}.tar.sct",
        f"extract -T1 {name}.tar.sct -C x",
    )
    return [programs.run(f"{SKIPCTS} {command}", folder).peak_bytes for command in commands]


def memory():
    """How the peaks of compressing, listing and extracting grow with names, and with bytes."""
    with tempfile.TemporaryDirectory() as folder:
        for name, count in (("few", NAMES // 10), ("many", NAMES // 10 + NAMES)):
            for number in range(count):
                path = Path(
                    folder, name, f"a folder {number // 50}", f"a file of notes {number}.txt"
                )
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(f"note {number}")
        text = large.TUNING["manual.txt"]()
        for name, copies in (("small", 2), ("large", 40)):
            Path(folder, name).mkdir()
            Path(folder, name, "text").write_bytes(text * copies)
        few, many, small, big = (_peaks(folder, name) for name in ("few", "many", "small", "large"))
        return {
            "each_name": [
                (after - before) / NAMES for before, after in zip(few, many, strict=True)
            ],
            "larger": [after / before for before, after in zip(small, big, strict=True)],
        }


def six_files():
    """The least time on two threads over that on one, in each direction."""
    text, size = large.TUNING["manual.txt"](), 1_300_000
    with tempfile.TemporaryDirectory() as folder:
        for number in range(6):
            Path(folder, f"part{number}").write_bytes(text[number * size :][:size])
        ratios = {}
        for command in ("compress -f part?", "decompress -f part?.sct"):
            times = [
                [
                    programs.run(f"{SKIPCTS} {command} -T{threads}", folder).seconds
                    for threads in (1, 2)
                ]
                for _ in range(ROUNDS)
            ]
            one, two = map(min, zip(*times, strict=True))
            ratios[command.split()[0]] = two / one
        return {"ratios": ratios}


def show_tree(store, tree):
    sizes = [f"{tree[name]:,}" for name in ARCHIVES]
    store.publish("folders", ["names", *ARCHIVES.values()], [[f"{tree['names']:,}", *sizes]])
    check("the tree against the better peer", tree["default"] / min(tree["xz"], tree["7z"]), 1)
    check("seconds to list", tree["list"], 1)
    shares = [seconds / tree["extract"] for seconds in tree["members"]]
    check("a small member's share of the time, at worst", max(shares), 0.2)
    store.publish_text(
        "folder times",
        f"Listing takes {tree['list'] / tree['extract']:.1%} of the time to extract all members,"
        f" and extracting a small one takes {span(shares, '.0%')}.",
    )


def show_memory(store, found):
    for place, command in enumerate(("compress", "list", "extract")):
        check(f"{command}: bytes for each name", found["each_name"][place], 1000)
        check(f"{command}: peak with 20 times the bytes", found["larger"][place], 1.05)
    store.publish_text(
        "folder memory",
        f"Memory grows by at most {max(found['each_name']):.0f} bytes for each name. With 20 times"
        f" the bytes in the files, its peak is at most {max(found['larger']):.2f} times as high.",
    )


def show_threads(store, ratios):
    for command, ratio in ratios.items():
        check(f"{command}: six files on two threads", ratio, 0.6)
    store.publish_text(
        "files on threads",
        f"Six files on two threads take {ratios['compress']:.2f} of the time on one to compress,"
        f" and {ratios['decompress']:.2f} to decompress.",
    )


def run(store, _):
    if not shutil.which("7zz"):
        sys.exit("first run: apt-get install 7zip")
    if tree := store.get("folders-tree", real_tree):
        show_tree(store, tree)
    if found := store.get("folders-memory", memory):
        show_memory(store, found)
    if found := store.get("folders-threads", six_files):
        show_threads(store, found["ratios"])
