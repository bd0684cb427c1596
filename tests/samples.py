"""Data and settings that many tests share. Golden files and `make cross` use them too."""

import hashlib
import struct
from pathlib import Path

import skipcts

ROOT = Path(__file__).parent.parent
TEXT = (ROOT / "corpora/sample.txt").read_bytes()
SMALL_BLOCKS = skipcts.configure(level=1, block_size=4096)

MODELS = {
    **{name: skipcts.configure(name) for name in ("skipcts", "cts", "skipctw", "ctw", "d2ctw")},
    **{f"{name}-paper": skipcts.configure(name, paper=True) for name in ("cts", "ctw", "d2ctw")},
    "skipcts-paper": skipcts.configure("skipcts", paper=True, depth=24),
    "skipctw-paper": skipcts.configure("skipctw", paper=True, depth=24),
    "skipcts-bits": skipcts.configure("skipcts", paper=True, depth=6, granularity="bit"),
    "skipcts-bit-byte": skipcts.configure("skipcts", paper=True, depth=12, granularity="bit-byte"),
    "skipcts-two-skips": skipcts.configure("skipcts", skips=2),
    "d2ctw-bounded": skipcts.configure("d2ctw", paper=True, max_nodes=40),
    "d2ctw-fixed": skipcts.configure("d2ctw", paper=True, fringe_depth=0, depth=3),
    **{f"level-{level}": skipcts.configure(level=level) for level in range(1, 10)},
}


def noise(size, seed=0):
    """Random bytes that are the same in every version of Python."""
    return hashlib.shake_128(str(seed).encode()).digest(size)


def records(width, count):
    """Fixed-width records. From one to the next, about one byte in six changes."""
    row, rows = bytearray(noise(width)), []
    for number in range(count):
        for place, (chance, value) in enumerate(struct.iter_unpack("BB", noise(2 * width, number))):
            if chance < 42:
                row[place] = value
        rows.append(bytes(row))
    return b"".join(rows)


def varied():
    """Text, records, noise and a long repeat: every kind of skipmix segment."""
    return TEXT[:20000] + records(24, 2100) + noise(34000, 1) + TEXT[:30000] + TEXT[::-1]
