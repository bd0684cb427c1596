"""A decoder for `-m cts --paper`, written from docs/format.md alone, as a test of that page."""

import binascii
import io
import struct

MIB = 1 << 20


def single(value):
    return struct.unpack("f", struct.pack("f", value))[0]


def extend(key, value):
    product = (key + value + 1) * 0x9E3779B97F4A7C15 % 2**64
    return product ^ product >> 29


def varint(file):
    byte = file.read(1)[0]
    return byte if byte < 128 else byte - 128 + (varint(file) << 7)


class RangeDecoder:
    def __init__(self, payload):
        self.words = [word for (word,) in struct.iter_unpack("<I", payload)] + [0]
        self.point, self.range = self.words.pop(0) << 32 | self.words.pop(0), 2**64 - 1

    def bit(self, zero_width):
        unit = self.range >> 24
        bit = int(self.point >= unit * zero_width)
        self.point -= bit * unit * zero_width
        self.range = unit * (2**24 - zero_width if bit else zero_width)
        if self.range < 2**32:
            self.point, self.range = self.point << 32 | self.words.pop(0), self.range << 32
        return bit


class Cell:
    def __init__(self):
        self.check, self.counts, self.ratio = 0, [0.0, 0.0], 0.0


class Table(dict):
    def __init__(self, size):
        self.cells = size // 64 * 4

    def __missing__(self, index):
        return self.setdefault(index, Cell())

    def claim(self, key, ratio):
        home, check = (key >> 32) * self.cells >> 32, key & 0xFFFF | 1
        cell = self[home]
        if cell.check not in (0, check):
            bucket = [self[home // 4 * 4 + way] for way in range(4)]
            cell = min(bucket, key=lambda c: -1 if c.check == check else int(single(sum(c.counts))))
        if cell.check != check:
            cell.check, cell.counts, cell.ratio = check, [0.0, 0.0], ratio
        return cell


def decode_payload(payload, size, depth, room):
    table = Table(min(max(20 * (8 * depth + 36) * size, MIB // 4), room))
    coder, bits = RangeDecoder(payload), []
    for t in range(8 * size):
        keys = [extend(0, t % 8)]
        for back in range(depth + t % 8):
            keys.append(extend(keys[-1], 2 * back + (bits[t - 1 - back] if back < t else 0)))
        cells, stops = [], []
        for key in keys:
            cells.append(table.claim(key, 1.0 if key == keys[-1] else single((1 - 0.075) / 0.075)))
            stops.append((cells[-1].counts[1] + 1 / 16) / (single(sum(cells[-1].counts)) + 1 / 8))
        mixtures = stops.copy()
        for n in reversed(range(len(keys) - 1)):
            mixtures[n] = (stops[n] + cells[n].ratio * mixtures[n + 1]) * (1 / (1 + cells[n].ratio))
        bits.append(coder.bit(min(max(2**24 - int(mixtures[0] * 2**24), 1), 2**24 - 1)))
        if not bits[-1]:
            stops, mixtures = [1 - p for p in stops], [1 - p for p in mixtures]
        for cell in cells:
            for value in (0, 1):
                added = 1 if value == bits[-1] else single(1e-20)
                cell.counts[value] = single(single(cell.counts[value] * single(0.98)) + added)
        rate = 1 / (t + 3)
        keep = 1 - rate - rate
        for cell, stop, below in zip(cells, stops, mixtures[1:], strict=False):
            share = rate * (stop + cell.ratio * below)
            cell.ratio = single((share + keep * cell.ratio * below) / (share + keep * stop))
    return bytes(sum(bits[8 * at + place] << place for place in range(8)) for at in range(size))


def decode(archive):
    file, blocks = io.BytesIO(archive), []
    magic, version, length, model = struct.unpack("6sBBB", file.read(9))
    paper, depth, memory, log_block = (varint(file) for _ in range(4))
    assert (magic, version, model, paper, file.tell()) == (b"\x89SC\r\n\n", 1, 2, 1, 9 + length)
    assert binascii.crc_hqx(archive[: 9 + length], 0xFFFF).to_bytes(2, "little") == file.read(2)
    while archive[start := file.tell()]:
        if blocks:
            assert (file.read(4), varint(file)) == (b"\xb5SCb", len(blocks))
        size, coded, checksum = varint(file), varint(file), file.read(4)
        assert binascii.crc32(archive[start : file.tell()]) & 255 == file.read(1)[0]
        room = (memory - 32) * MIB - (5 << log_block)
        data = decode_payload(file.read(coded), size, depth, room) if coded else file.read(size)
        assert binascii.crc32(data, len(blocks)).to_bytes(4, "little") == checksum
        blocks.append(data)
    assert (file.read(1), varint(file), file.read()) == (b"\0", len(blocks), b"")
    return b"".join(blocks)
