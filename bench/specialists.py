"""Level 6 against the best tool for each kind of file, and level 1 on large files."""

import io
import random
import tempfile
from pathlib import Path

import numpy as np
from pcodec import ChunkConfig, standalone

from bench import modern, programs
from bench.programs import our_size
from bench.targets import check
from tests.release import builds

LEVEL = 6
PCODEC = "pcodec"
PEERS = {
    ".wav": "flac -8",
    ".ppm": "cjxl -d 0",
    ".pgm": "cjxl -d 0",
    ".npy": PCODEC,
    ".fastq": "xz -9e",
}
COMMANDS = {
    "flac -8": ("flac -s -8 --no-padding --no-seektable f -o a", "flac -s -d a -o f"),
    "cjxl -d 0": ("cjxl --quiet -d 0 f a", "djxl --quiet a f"),
    "xz -9e": programs.as_filter("xz", "-9e -T1"),
}
WHOLE = "-1 --block-size 64M --window 0 -M 512M"


def peer_size(path):
    """The peers keep the samples, and not always the header, so only those are compared."""
    peer, data = PEERS[path.suffix], path.read_bytes()
    if peer == PCODEC:
        numbers = np.load(io.BytesIO(data)).ravel()
        packed = standalone.simple_compress(numbers, ChunkConfig(compression_level=12))
        assert standalone.simple_decompress(packed).tobytes() == numbers.tobytes()
        return len(packed)
    with tempfile.TemporaryDirectory() as folder:
        original = Path(folder, f"f{path.suffix}")
        pack, unpack = (c.replace(" f", f" {original.name}") for c in COMMANDS[peer])
        original.write_bytes(data)
        programs.run(pack, folder)
        original.unlink()
        programs.run(unpack, folder)
        assert original.read_bytes().endswith(data[44:])
        return Path(folder, "a").stat().st_size


def measure(paths):
    sizes = {path.name: [peer_size(path), our_size(path.read_bytes(), LEVEL)] for path in paths}
    mixed = random.Random(0).sample(paths, len(paths))
    together = modern.tar((path.name, path.read_bytes()) for path in mixed)
    return {"sizes": sizes, "tar": our_size(together, LEVEL)}


def large(path):
    commands = [programs.as_filter("bzip3", "-e -b 64"), programs.ours("-1"), programs.ours(WHOLE)]
    return {"sizes": [programs.round_trip(each, path.read_bytes())[0] for each in commands]}


def run(store, _):
    builds.require(["flac", "cjxl", "bzip3"], "flac libjxl-tools bzip3")
    paths = modern.build(store.folder / "modern", modern.TUNING | modern.HELD_OUT)
    if found := store.get("specialists", measure, [p for p in paths if p.suffix in PEERS]):
        rows, sizes = [], found["sizes"]
        for name, (theirs, ours) in sizes.items():
            label = f"{name} (held out)" if name in modern.HELD_OUT else name
            rows.append([label, f"`{PEERS[Path(name).suffix]}`", f"{theirs:,}", f"{ours:,}"])
            rows[-1].append(f"{ours / theirs:.3f}")
            check(f"{name} against its specialist", ours / theirs, at_most=1)
        store.publish("specialists", ["", "specialist", "its bytes", "level 6", "ratio"], rows)
        theirs, ours = map(sum, zip(*sizes.values(), strict=True))
        check("all in one tar, against the specialists", found["tar"] / theirs, at_most=1)
        store.publish_text(
            "specialists together",
            f"All of them in one tar take {found['tar'] / ours:.3f} times their separate archives.",
        )
    rows = []
    for path in modern.build(store.folder / "modern", modern.LARGE):
        if found := store.get(f"large {path.name}", large, path):
            theirs, ours, _ = found["sizes"]
            rows.append([path.name, *(f"{n:,}" for n in (path.stat().st_size, *found["sizes"]))])
            share = 0.97 if path.suffix == ".csv" else 1
            check(f"-1 against bzip3 -b 64 on {path.name}", ours / theirs, at_most=share)
    store.publish("very large files", ["", "bytes", "`bzip3 -b 64`", "`-1`", f"`{WHOLE}`"], rows)
