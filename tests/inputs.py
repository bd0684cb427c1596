"""Made-up data that is the same on every machine. It imports nothing, so any release can use it."""

import hashlib
import math
import struct
from itertools import accumulate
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
        word = (7 * word + 1 + (step if step > 200 else 0)) % len(words)
        chosen = word + form if form > 230 else word
        pieces.append(forms[chosen % len(forms)].encode() % words[word])
        if (length := length + len(pieces[-1])) >= size:
            break
    return b"".join(pieces)[:size]


def json_lines(count):
    """Records in which `size` follows from `kind`, and `owner` is sometimes missing."""
    kinds, lines = [b"file", b"folder", b"link", b"socket", b"device"], []
    for number, (kind, owner) in enumerate(struct.iter_unpack("BB", noise(2 * count))):
        extra = b'"owner": "user%d", ' % (owner % 9) if owner > 60 else b""
        fields = number * 7 % 1000, kinds[kind % 5], extra, 512 << kind % 5
        lines.append(b'{"id": %d, "kind": "%s", %s"visible": true, "size": %d}\n' % fields)
    return b"".join(lines)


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


def wav(count, channels=1):
    """A 16-bit WAV file. Later channels echo the first."""
    signal = wave(count + channels)
    samples = [signal[n + c] >> c for n in range(count) for c in range(channels)]
    form = struct.pack("<IHHIIHH", 16, 1, channels, 8000, 16000 * channels, 2 * channels, 16)
    body = struct.pack(f"<I{len(samples)}h", 2 * len(samples), *samples)
    return b"RIFF" + struct.pack("<I", 32 + len(body)) + b"WAVEfmt " + form + b"data" + body


def pgm(width, height):
    return b"P5 %d %d 255\n" % (width, height) + picture(width, height)


def npy(descr, code, values):
    """A .npy file of one dimension. `code` is the struct module's for `descr`."""
    head = b"{'descr': '%s', 'fortran_order': False, 'shape': (%d,), }\n" % (descr, len(values))
    body = struct.pack(f"{chr(descr[0])}{len(values)}{code}", *values)
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(head)) + head + body


def csv(count):
    """The third column follows from the first."""
    rows = struct.iter_unpack("BB", noise(2 * count))
    return b"".join(b'%d,"a,%d",%d,x\n' % (a % 40, b, a % 40 * 7919) for a, b in rows)


def machine_code(count, arm=False):
    """Instructions of x86-64 or ARM64, many of which call a few fixed addresses."""
    code = bytearray()
    for choice, target in struct.iter_unpack("BB", noise(2 * count)):
        away = 4096 * (target % 8) - len(code)
        if arm:
            others = 0xF9400000 | target, 0xAA0003E0 | target % 8, 0x90000000 | target % 4 << 5
            call = 0x94000000 | away // 4 & 0x3FFFFFF
            code += struct.pack("<I", (call, *others)[choice % 4])
        else:
            call = b"\xe8" + struct.pack("<i", away - 5)
            load = b"\x48\x8d\x05" + struct.pack("<i", away - 7)
            code += (call, load, b"\x48\x89\xc7", b"\x48\x8b\x45" + bytes([target & 0xF8]))[
                choice % 4
            ]
    return bytes(code)


def specialities():
    """A small input for each filter and source."""
    signal = wave(2500)
    return {
        "mono": wav(3000),
        "stereo": wav(2000, 2),
        "grey": pgm(80, 70),
        "floats": npy(b"<f4", "f", [(x + n / 997) / 7.01 for n, x in enumerate(signal)]),
        "decimals": npy(b">f8", "d", [x / 100 for x in signal]),
        "times": npy(b"<i8", "q", [*accumulate(1000 * (x % 200) for x in signal)]),
        "csv": csv(600),
        "json": json_lines(200),
        "x86": machine_code(2000),
        "arm64": machine_code(2000, arm=True),
    }


def varied():
    """Text, records, noise and a long repeat: every type of segment."""
    return TEXT[:20000] + records(24, 2100) + noise(34000, 1) + TEXT[:30000] + TEXT[::-1]


def log_lines(count):
    paths = [b"users", b"orders", b"cart"]
    return [
        b"10:%02d:%02d.%03d INFO worker-%d request id=%d path=/api/%s status=200\n"
        % (n // 60 % 60, n % 60, 3 * chance, chance % 4, n, paths[chance % 3])
        for n, chance in enumerate(noise(count))
    ]
