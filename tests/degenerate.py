"""Inputs on which a careless scan takes quadratic time. Each is a function of a size."""

import struct
from functools import partial

from tests.inputs import machine_code, noise, npy, pgm, wav

PERIODS = [*range(1, 41), 63, 64, 65, 84, 127, 255, 256, 257, 300, 1000, 4097, 100_000]


def repeated(unit, size):
    return (unit * (size // len(unit) + 1))[:size]


def line(period):
    """A line of letters, with its end."""
    return bytes(97 + byte % 26 for byte in noise(period - 1, seed=period)) + b"\n"


def constant_array(descr, code, value, size):
    count = size // struct.calcsize(code)
    one = npy(descr, code, [value])
    sample = one[-struct.calcsize(code) :]
    head = one[10 : -len(sample)].replace(b"(1,)", b"(%d,)" % count)
    return (one[:8] + struct.pack("<H", len(head)) + head + sample * count)[:size]


def with_edits(unit, spacing, size):
    """A run in which one byte in about every `spacing` is changed."""
    data, count = bytearray(repeated(unit, size)), size // spacing
    for number, (offset, byte) in enumerate(struct.iter_unpack("<IB", noise(5 * count))):
        data[number * spacing + offset % spacing] = byte
    return bytes(data)


def huge_line(size):
    return noise(size // 2 + 1).hex().encode()[:size]


def headerless_code(arm, size):
    """It does not repeat, so that all of it is surveyed and modelled."""
    return machine_code(size // 3, arm)[:size]


CONSTANTS = {
    "u1": (b"<u1", "B", 7),
    "i2": (b"<i2", "h", 1234),
    "f4": (b"<f4", "f", 3.14),
    "f8": (b">f8", "d", 0.1),
    "i8": (b"<i8", "q", 10**18 + 7),
}
HEADERS = {
    "npy": npy(b"<i2", "h", [1, 2]),
    "npy marks": b"\x93NUMPY",
    "large npy": constant_array(b"<f8", "d", 1, 1 << 20)[:80],
    "wav": wav(2),
    "wav marks": b"WAVEfmt " + bytes(8),
    "pgm": pgm(90, 90)[:512],
    "elf": b"\x7fELF\xf9\xf9\xf9\xf9\xaa\xaa\xaa\xaa\x91\x91\x91\x91",
}
CASES = {f"period {period}": partial(repeated, line(period)) for period in PERIODS}
CASES |= {f"constant {name}": partial(constant_array, *kind) for name, kind in CONSTANTS.items()}
CASES |= {f"constant of width {n}": partial(repeated, noise(n, seed=n)) for n in (2, 3, 4, 8, 16)}
CASES |= {
    f"{name}, edited every {spacing}": partial(with_edits, unit, spacing)
    for name, unit in (("zeros", b"\0"), ("period 12", line(12)), ("period 300", line(300)))
    for spacing in (100, 300, 5000)
}
CASES |= {f"{name} headers": partial(repeated, header) for name, header in HEADERS.items()}
CASES |= {
    "one huge line": huge_line,
    "x86 code": partial(headerless_code, False),
    "ARM64 code": partial(headerless_code, True),
}
