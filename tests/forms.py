"""Made-up text, sound and pictures, in the forms that people save them in."""

import math
import struct

from tests.inputs import csv, json_lines, machine_code, noise, picture, prose, wav, wave


def russian(size):
    letters = {ord("a") + n: 0x430 + n for n in range(26)}
    return prose(size).decode().translate(letters)


def chinese(size):
    words = prose(size).decode().split()
    signs = (chr(0x4E00 + sum(word.encode()) * 37 % 20_000) for word in words)
    return "".join(sign + "\u3002\n" if n % 17 == 16 else sign for n, sign in enumerate(signs))


def colours(columns, rows):
    """Pixels of three channels that have their detail in common."""
    grain = noise(columns * rows, 5)
    grey = [(a + b // 16) % 256 for a, b in zip(picture(columns, rows), grain, strict=True)]
    values = [value for each in grey for value in (each, each * 3 // 4, 40 + each // 2)]
    return bytes((a + b // 86) % 256 for a, b in zip(values, noise(len(values), 6), strict=True))


def padded(pixels, row):
    pad = bytes(-row % 4)
    return b"".join(pixels[at : at + row] + pad for at in range(0, len(pixels), row))


def pcm(count, channels, width, order):
    """The same sound at any width: the bits below the first 16 are noise."""
    sounds, low = [wave(count, seed) for seed in range(channels)], noise(count * channels, 9)
    values = [round(value) for frame in zip(*sounds, strict=True) for value in frame]
    return b"".join(
        (value << 8 * (width - 2) | (grain if width > 2 else 0)).to_bytes(width, order, signed=True)
        for value, grain in zip(values, low, strict=True)
    )


def riff(samples, channels, width, tag=1, before=b""):
    format = struct.pack("<HHIIHH", 0xFFFE, channels, 8000, 0, channels * width, 8 * width)
    format += struct.pack("<HHII12x", 22, 8 * width, 0, tag)
    chunks = [(b"JUNK", before), (b"fmt ", format), (b"data", samples)]
    body = b"".join(n + struct.pack("<I", len(c)) + c + bytes(len(c) % 2) for n, c in chunks)
    return b"RIFF" + struct.pack("<I", len(body) + 4) + b"WAVE" + body


def counts(count):
    return [round(value) for value in wave(count)]


def floats(code, values):
    return struct.pack(f"{code[0]}{len(values)}{code[1]}", *values)


def fields(count):
    return [line.split(",") for line in csv(count).decode().splitlines()[1:]]


def xml(count):
    def element(cells):
        inner = "".join(f"    <c{n}>{cell}</c{n}>\n" for n, cell in enumerate(cells[1:]))
        return f'  <row first="{cells[0]}">\n{inner}    <end/>\n  </row>\n'

    return "".join(map(element, fields(count))).encode()


def indented(count):
    return (
        json_lines(count).replace(b"{", b"{\n  ").replace(b', "', b',\n  "').replace(b"}", b"\n}")
    )


def aligned(count):
    return "".join("".join(f"{c:>14}" for c in cells) + "\n" for cells in fields(count)).encode()


def calls_32(count):
    """Made-up 64-bit code, with 32-bit moves in place of its prefixed ones."""
    code = machine_code(count)
    for wide, narrow in (
        (b"\x48\x89", b"\x89\x45"),
        (b"\x48\x8b", b"\x8b\x45"),
        (b"\x48\x8d", b"\x85\xc0"),
    ):
        code = code.replace(wide, narrow)
    return code


def cases():
    """By name, small files that between them use every form and layout."""
    awkward = [*(n * 0.0123 + 273.15 for n in counts(700)), math.nan, -0.0, 0.0, 1e300, -math.inf]
    pixels = colours(125, 96)
    return {
        "utf-16": ("\ufeff" + russian(1500) + " \ud800 \U0001f600 " + russian(900)).encode(
            "utf-16-le", "surrogatepass"
        ),
        "utf-16-be": prose(1500).decode().replace("\n", "\u2028").encode("utf-16-be"),
        "utf-32": prose(900).decode().replace("\n", "\x85").encode("utf-32-le"),
        "utf-32-be": chinese(4000).encode("utf-32-be"),
        "returns": csv(120).replace(b"\n", b"\r") + b"one\nfeed",
        "counts": floats("<d", awkward + awkward[::-1]),
        "single-counts": floats(">f", [n / 7 for n in counts(1500)]),
        "planes": b"".join(pixels[channel::3] for channel in range(3)),
        "padding": b"head" + padded(pixels, 375),
        "fenced": riff(pcm(1500, 1, 3, "little"), 1, 3, before=wav(9)),
        "xml": xml(40),
        "indented": indented(60),
        "aligned": aligned(60),
        "calls": calls_32(900),
    }
