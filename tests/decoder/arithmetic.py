"""Hashes, and floats of 32 bits. Each operation on those is rounded once, to nearest."""

import operator
import struct
from array import array
from itertools import repeat

ALL = 2**64 - 1
LOGIT_UNIT = 2**23  # what a doubling adds to the bits of a float


def extend(key, value):
    product = (key + value + 1) * 0x9E3779B97F4A7C15 & ALL
    return product ^ product >> 29


def place_of(key, count):
    return (key >> 32) * count >> 32


def clamp(value, low, high):
    if value < low:
        return low
    if value > high:
        return high
    return value


def signed(value, bits):
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def single(value):
    return array("f", [value])[0]


def bits_of(value):
    return struct.unpack("<i", struct.pack("<f", value))[0]


def from_bits(bits):
    return struct.unpack("<f", struct.pack("<i", bits))[0]


def log_odds(one):
    """log2(p / (1 - p)) in LOGIT_UNITs, with each logarithm linear between powers of two."""
    return bits_of(one) - bits_of(1 - one)


def rough_logit(one):
    return single(log_odds(one)) / LOGIT_UNIT


def middle_of(level, bits):
    """The probability that a number of `bits` bits stands for."""
    return (level + 0.5) / 2**bits


def learning_rate(rate, boost, uses, patience):
    return single(single(rate) + single(single(boost) / single(uses + single(patience))))


def _elementwise(operation):
    def apply(self, other):
        others = other if isinstance(other, Lanes) else repeat(single(other))
        return Lanes(map(operation, self, others))

    return apply


class Lanes(array):
    """Floats of 32 bits. An operator acts on each, with other Lanes or with one rounded number."""

    def __new__(cls, values):
        return super().__new__(cls, "f", values)

    __add__ = __iadd__ = __radd__ = _elementwise(operator.add)
    __mul__ = __imul__ = __rmul__ = _elementwise(operator.mul)
    __sub__, __rsub__ = _elementwise(operator.sub), _elementwise(lambda a, b: b - a)
    __truediv__, __rtruediv__ = _elementwise(operator.truediv), _elementwise(lambda a, b: b / a)

    def at(self, places):
        return Lanes(self[place] for place in places)

    def total(self):
        """Add up the groups of eight in order, and then the halves of what is left."""
        folded = Lanes(self[:8])
        for start in range(8, len(self), 8):
            folded += Lanes(self[start : start + 8])
        for half in (4, 2, 1):
            folded = Lanes(folded[:half]) + Lanes(folded[half:])
        return folded[0]
