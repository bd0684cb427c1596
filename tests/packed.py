"""Made-up files that have compressed streams in them."""

import io
import random
import struct
import zipfile
import zlib
from base64 import a85encode
from collections import Counter

from tests.decoder import closing, deflate
from tests.decoder.huffman import lengths_for
from tests.inputs import json_lines, noise, prose, records

WORDS = prose(4000).split()
PNG_CHANNELS = {0: 1, 2: 3, 4: 2, 6: 4}
GZIP_HEAD = b"\x1f\x8b\x08\x00" + bytes(6)


def words(size, seed):
    """Text that differs with any seed."""
    return b" ".join(random.Random(seed).choices(WORDS, k=size // 2))[:size]


def raw(data, level=6, memory=8, strategy=0, window=15, flush_every=None, flush=zlib.Z_SYNC_FLUSH):
    """Bare deflate."""
    packer = zlib.compressobj(level, zlib.DEFLATED, -window, memory, strategy)
    step, parts = flush_every or len(data) + 1, []
    for start in range(0, len(data), step):
        parts.append(packer.compress(data[start : start + step]))
        parts.append(packer.flush(flush) if flush_every else b"")
    return b"".join(parts) + packer.flush()


def gz(data, stream=None, **options):
    trailer = struct.pack("<II", zlib.crc32(data), len(data))
    return GZIP_HEAD + (stream or raw(data, **options)) + trailer


def zipped(*members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for number, data in enumerate(members):
            info = zipfile.ZipInfo(f"member-{number}")
            info.create_system = 3  # Unix, so that the file is the same on Windows
            archive.writestr(info, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def png(width, height, colour=2, bits=8, chunk=1000, memory=8, spot=None):
    """A smooth picture with some noise, whose rows take the filters in turn."""
    pixel, rng = PNG_CHANNELS[colour] * bits // 8, random.Random(1)
    pixels = bytes(
        (x * (3 + channel) + 2 * y + x * y // 40 + rng.randrange(3)) % 256
        for y in range(height)
        for x in range(width)
        for channel in range(pixel)
    )
    if spot is not None:
        pixels = pixels[:spot] + bytes(pixel) + pixels[spot + pixel :]
    rows = closing.rows(pixels, pixel, 0, *(y % 5 for y in range(height)))
    stream = b"x\x9c" + raw(rows, memory=memory, strategy=1) + zlib.adler32(rows).to_bytes(4)
    parts = [(b"IHDR", struct.pack(">IIBB3x", width, height, bits, colour)), (b"tEXt", b"a\0b")]
    parts += [(b"IDAT", stream[start : start + chunk]) for start in range(0, len(stream), chunk)]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(body).to_bytes(4) + name + body + zlib.crc32(name + body).to_bytes(4)
        for name, body in [*parts, (b"IEND", b"")]
    )


def font():
    glyphs = (records(7, 5 + number % 3) for number in range(40))
    private = b"".join(b"/a %d RD %s ND\n" % (len(glyph), glyph) for glyph in glyphs)
    private = b"????dup /Private 9 dict begin\n" + private + b"mark currentfile closefile\n"
    return b"%!PS-AdobeFont-1.0\ncurrentfile eexec\n" + closing.type_1(private) + b"0" * 64


def pdf():
    page = zlib.compress(prose(2000))
    streams = [
        zlib.compress(prose(1500, seed=1)),
        a85encode(page, wrapcol=60) + b"~>",
        a85encode(bytes(99) + prose(301)).replace(b"z", b"!!!!!") + b"~>",
        a85encode(bytes(99) + prose(302), wrapcol=70).replace(b"\n", b"\r\n") + b"~>",
        zlib.compress(font()),
    ]
    return pdf_of(streams)


def pdf_of(streams):
    return b"%PDF-1.4\n" + b"".join(b"<<>>\nstream\n%s\nendstream\n" % each for each in streams)


def eccentric(data, seed, whims=0.02):
    """Bare deflate from a program that now and then does the unexpected, in every way there is."""
    rng, writer, place = random.Random(seed), deflate.Writer(), 0

    def whim():
        return rng.random() < whims

    def token(end):
        length = 0
        while place + length < end and length < 258:
            if data.rfind(data[place : place + length + 1], 0, place + length) < 0:
                break
            length += 1
        if length < 3 or whim():
            return 1, 0
        length = rng.randint(3, length) if whim() else length
        search = data.find if whim() else data.rfind
        distance = place - search(data[place : place + length], 0, place + length - 1)
        return (length, distance) if distance <= 32768 else (1, 0)

    while True:
        end, kind = min(place + rng.choice([0, 50, 900, 3000]), len(data)), rng.choice([0, 1, 2, 2])
        end = min(end, place + 50) if kind == deflate.STORED else end
        writer.put(end == len(data), 1)
        writer.put(kind, 2)
        spellings = []
        while kind != deflate.STORED and place < end:
            length, distance = token(end)
            spellings += deflate.spellings_of((length, distance), data[place])
            place += length
        spellings.append((0, 256))
        if kind == deflate.STORED:
            writer.stored(data[place:end], rng.randrange(128))
        elif kind == deflate.FIXED:
            writer.symbols(spellings, deflate.FIXED_LENGTHS)
        else:
            writer.symbols(spellings, _eccentric_head(writer, spellings, rng, whim))
        if (place := end) == len(data):
            writer.pad(rng.randrange(128))
            return writer.result()


def _eccentric_head(writer, spellings, rng, whim):
    lengths = []
    for code, symbols in enumerate((286, 30)):
        counts = Counter(symbol for own, symbol, *_ in spellings if own == code)
        counts.update(symbol for symbol in range(symbols) if whim())
        own = lengths_for(counts, symbols, rng.choice([9, 15]))
        lengths.append(own[: rng.choice([deflate.used(own), symbols])])
    both, runs, start = lengths[0] + lengths[1], [], 0
    while start < len(both):
        symbol, size = deflate.usual_run(lengths, start)
        if whim():
            symbol, size = (17, 3) if symbol == 18 else (both[start], 1)
        runs.append((symbol, size))
        start += size
    counts = Counter([rng.randrange(19), *(symbol for symbol, _ in runs)])
    writer.head(lengths, runs, lengths_for(counts, 19, 7), 19)
    return lengths


def cases():
    """By name: a file, and the options that it is compressed with."""
    text, small = prose(5000), {"block_size": 8192}
    long_text = b"".join(json_lines(40).replace(b"user", noise(2, n)) for n in range(60))
    document = zipped(text, json_lines(60), noise(200), b"", gz(text[::-1]))
    return {
        "gzip": (gz(text), {}),
        "fast": (gz(text, level=1) + gz(text[::-1], level=3, memory=9), {}),
        "best": (gz(records(5, 300) + text[:2000], level=9, window=10, memory=3), {}),
        "strategies": (b"".join(gz(records(3, 400 + n), strategy=n) for n in range(1, 5)), {}),
        "flushed": (gz(text, flush_every=700), {}),
        "forgetful": (gz(text, flush_every=1700, flush=zlib.Z_FULL_FLUSH), {}),
        "eccentric": (gz(text, eccentric(text, 1)), {}),
        "zip": (document, {}),
        "twice": (document + b"between" + document, {}),
        "nested": (gz(prose(300) + zipped(gz(text))), {}),
        "png": (png(40, 30), {}),
        "deep-png": (png(20, 30, colour=4, bits=16, chunk=9999), {}),
        "pdf-returns": (
            pdf_of([a85encode(prose(900), wrapcol=70).replace(b"\n", b"\r") + b"~>"]),
            {},
        ),
        "pdf": (pdf(), {}),
        "long": (gz(long_text, memory=1), {"block_size": 1 << 16}),
        "long-png": (png(30, 900, memory=1), {"block_size": 1 << 16, "window": 0}),
        "copies": (noise(8192) + noise(999) + gz(text) + noise(2000)[1200:], small),
    }
