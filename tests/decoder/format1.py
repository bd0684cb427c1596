"""Decodes format 1 for `-m cts --paper`, as docs/format-1.md describes it."""

import binascii
import io
import struct

from tests.decoder.arithmetic import extend, place_of, single
from tests.decoder.coder import RangeDecoder, varint, zero_width

MIB = 1 << 20


class Cell:
    def __init__(self):
        self.check, self.counts, self.ratio = 0, [0.0, 0.0], 0.0


class Table(dict):
    def __init__(self, size):
        self.cells = size // 64 * 4

    def __missing__(self, index):
        return self.setdefault(index, Cell())

    def claim(self, key, ratio):
        home, check = place_of(key, self.cells), key & 0xFFFF | 1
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
        bits.append(coder.bit(zero_width(mixtures[0])))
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
