"""The range decoder, and the ways in which numbers are spelt with it."""

import struct
from bisect import bisect_right
from collections import defaultdict

from tests.decoder.arithmetic import clamp

CERTAIN = 2**24


def varint(file):
    byte = file.read(1)[0]
    return byte if byte < 128 else byte - 128 + (varint(file) << 7)


def zero_width(one):
    return clamp(CERTAIN - int(one * CERTAIN), 1, CERTAIN - 1)


class RangeDecoder:
    def __init__(self, payload):
        self.words = iter([*struct.unpack_from(f"<{len(payload) // 4}I", payload), 0])
        self.point, self.range = next(self.words) << 32 | next(self.words), 2**64 - 1
        self.counts = defaultdict(lambda: [1, 1])

    def _narrow(self, step, range):
        self.point, self.range = self.point - step, range
        if self.range < 2**32:
            self.point, self.range = self.point << 32 | next(self.words), self.range << 32

    def bit(self, zero_width=CERTAIN // 2):
        unit = self.range >> 24
        bit = int(self.point >= unit * zero_width)
        self._narrow(bit * unit * zero_width, unit * (CERTAIN - zero_width if bit else zero_width))
        return bit

    def leaf(self, starts):
        """The last whose start, out of 2^16, is at or before the point."""
        unit = self.range >> 24 << 8
        leaf = bisect_right(starts, min(self.point // unit, 2**16 - 1)) - 1
        self._narrow(unit * starts[leaf], unit * (starts[leaf + 1] - starts[leaf]))
        return leaf

    def uniform(self, bits):
        """Sixteen bits at a time, from the lowest."""
        if bits <= 0:
            return 0
        part = self.range >> 24 << 24 - min(bits, 16)
        value = self.point // part
        self._narrow(value * part, part)
        return value | self.uniform(bits - 16) << 16

    def number(self, low, high):
        return low + self.uniform((high - low).bit_length())

    def below(self, limit):
        low, high = 0, limit
        while high - low > 1:
            middle = (low + high) // 2
            is_upper = self.bit(CERTAIN * (middle - low) // (high - low))
            low, high = (middle, high) if is_upper else (low, middle)
        return low

    def likely(self, context, bits, margin=0):
        """Each bit, from the highest, by the KT estimator of its context and the bits above."""
        node = 1
        for _ in range(bits):
            counts = self.counts[context, node]
            bit = self.bit((CERTAIN - 2 * margin) * counts[0] // sum(counts) + margin)
            counts[bit] += 2
            node = 2 * node + bit
        return node - 2**bits

    def any_size(self, context, bits=7, margin=0):
        """How many bits it has, then those below the top one."""
        length = self.likely(context, bits, margin)
        return length and 1 << length - 1 | self.uniform(length - 1)


def short_decoder(payload):
    """For a message or a log's piece: each word has its highest byte first, and zeros follow."""
    padded = payload + bytes(8 + -len(payload) % 4)
    words = struct.unpack(f">{len(padded) // 4}I", padded)
    return RangeDecoder(struct.pack(f"<{len(words)}I", *words))
