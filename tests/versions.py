"""Old and new versions of made-up files, for patches."""

import random
import struct
import zlib
from itertools import accumulate

from tests.decoder import closing
from tests.inputs import json_lines, noise
from tests.packed import font, gz, pdf, png, words, zipped

CALL, BRANCH = 0xE8, 0x25 << 26  # x86's, and ARM64's BL


def program(functions, grown, arm=False):
    """Functions that call each other, a table of their addresses, and fields of some structures.

    If it has `grown`, some functions are longer and some fields lie further on.
    """
    rng = random.Random(7)
    operations = [rng.randbytes(4 if arm else rng.randrange(2, 7)) for _ in range(300)]
    bodies = [
        [
            rng.choice([rng.randrange(functions), float(8 * rng.randrange(40))])
            if rng.random() < 0.15
            else rng.choice(operations)
            for _ in range(rng.randrange(10, 80))
        ]
        for _ in range(functions)
    ]
    for number, body in enumerate(bodies[3::9] if grown else []):
        body += operations[number % 50 :][: 1 + number % 7]
    call_size = 4 if arm else 5
    sizes = [
        sum(
            call_size if type(each) is int else 8 if type(each) is float else len(each)
            for each in b
        )
        for b in bodies
    ]
    starts, code = [0, *accumulate(sizes)], bytearray()
    for each in (each for body in bodies for each in body):
        if type(each) is float:
            code += b"\x48\x8b\x84\x24" + struct.pack(
                "<I", int(each) + (16 if grown and each > 200 else 0)
            )
        elif type(each) is bytes:
            code += each
        elif arm:
            code += struct.pack("<I", BRANCH | (starts[each] - len(code)) // 4 % 2**26)
        else:
            code += struct.pack("<Bi", CALL, starts[each] - len(code) - 5)
    return bytes(code) + b"".join(struct.pack("<QQQ", start, 8, 0) for start in starts)


def edited(data, count, seed=0):
    """With bytes replaced, put in and taken out."""
    rng, new = random.Random(seed), bytearray(data)
    for _ in range(count):
        at = rng.randrange(len(new))
        new[at : at + rng.choice([0, 1, 1, 3, 40])] = rng.randbytes(rng.choice([0, 1, 1, 3, 20]))
    return bytes(new)


def other_font():
    head, _, private = font().partition(b"eexec\n")
    plain = closing.decrypted(private[:-64], 55665)
    return head + b"eexec\n" + closing.encrypted(b"!" + plain[1:], 55665) + private[-64:]


def cases():
    """By name: an old version, a new one, and options for compressing it."""
    text, members = words(9000, 1), [words(2000, seed) for seed in range(4)]
    long_text, small = words(400_000, 2), {"block_size": 1 << 17}
    document = pdf()
    parts = [noise(3000, seed) for seed in range(4)]
    return {
        "x86": (program(70, False), program(70, True), {"level": 6}),
        "arm": (program(70, False, arm=True), program(70, True, arm=True), {"level": 1}),
        "text": (text, edited(text, 25) + json_lines(9), {}),
        "moved": (b"".join(parts), b"".join(parts[n] for n in (2, 0, 3, 0)), {"level": 1}),
        "copies": (
            text,
            noise(999) + text[:3100] + noise(999) + text[5000:],
            {"level": 1, "block_size": 4096},
        ),
        "zip": (
            zipped(*members, gz(text)),
            zipped(members[0], edited(members[2], 3), members[3], gz(edited(text, 3))),
            {"level": 1},
        ),
        "png": (png(40, 30), png(40, 30, spot=300), {"level": 1}),
        "pdf": (
            document,
            document.replace(zlib.compress(font()), zlib.compress(other_font())),
            {"level": 1},
        ),
        "long": (
            gz(long_text, memory=1),
            gz(edited(long_text, 9), memory=1),
            {"level": 1, **small},
        ),
    }
