"""Made-up data that is the same on every machine. It imports nothing, so any release can use it."""

import hashlib
import math
import struct
from pathlib import Path

ROOT = Path(__file__).parent.parent
TEXT = (ROOT / "corpora/sample.txt").read_bytes()


def golden(name):
    """An archive of format 1, which nothing writes any more."""
    return (ROOT / "tests/golden/format-1" / name).read_bytes()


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


def prose(size, vocabulary=200, seed=0):
    """Lines with words, capitals, digits, indents, fields, brackets, quotes and UTF-8."""
    words = sorted({word for word in TEXT[:560].split() if word.isalpha()})
    words = [*words, *(a + b for a in words[:12] for b in words[-12:])][:vocabulary]
    forms = ["%s ", "%s ", "%s ", "%s, ", "(%s ", "%s) ", '"%s" ', "[%s]", "{%s;", "%s}\n", "%s|"]
    forms += ["%s.\n", "%s:\n    ", "%s\t17 ", "%s=2048\n  ", "é%s "]
    pieces, length, word = [], 0, 0
    for step, form in struct.iter_unpack("BB", noise(2 * size, seed)):
        word = (7 * word + 1 + (step > 200) * step) % len(words)
        pieces.append(forms[(word + (form > 230) * form) % len(forms)].encode() % words[word])
        if (length := length + len(pieces[-1])) >= size:
            break
    return b"".join(pieces)[:size]


def wave(count, seed=0):
    """A smooth signal with a little noise, as whole numbers within 16 signed bits."""
    level, slope, samples = 0, 700, []
    for jolt in noise(count, seed):
        slope += math.trunc((jolt - 127.5) / 4) - level // 64 - slope // 512
        level = min(max(level + slope, -32768), 32767)
        samples.append(level)
    return samples


def picture(width, height):
    """Rows of grey pixels that vary smoothly in both directions."""
    across, down, grain = wave(width, 1), wave(height, 2), iter(noise(width * height, 3))
    return bytes(128 + (x + y) // 256 + next(grain) // 100 & 255 for y in down for x in across)


def varied():
    """Text, records, noise and a long repeat: every type of segment."""
    return TEXT[:20000] + records(24, 2100) + noise(34000, 1) + TEXT[:30000] + TEXT[::-1]
