"""Undoes each filter, in place, on the bytes from `start` to `end`."""

import struct
from typing import NamedTuple

UNSIGNED, SIGNED, FLOATING = range(3)
TAKES_ADDRESS = bytes.fromhex(
    "8b 8d 89 88 8a 83 80 81 c6 c7 ff 39 3b 38 63 03 2b 01"
    "10 11 28 29 2e 2f 6f 7e 7f d6 b6 b7 58 59 5c 5e f6"
)


def x86(data, start, end, takes_address=TAKES_ADDRESS):
    at = start
    while at + 6 <= end:
        is_call = data[at] == 0xE8
        if not (is_call or (data[at] in takes_address and data[at + 1] & 0xC7 == 5)):
            at += 1
            continue
        at += 5 if is_call else 6
        if data[at - 1] in (0, 0xFF):
            distance = (int.from_bytes(data[at - 4 : at - 1], "big") | data[at - 1] << 24) - at
            data[at - 4 : at - 1] = (distance & 0xFFFFFF).to_bytes(3, "little")
            data[at - 1] = 0xFF * (distance >> 24 & 1)


def arm64(origin, data, start, end):
    for at in range(start + -(start + origin) % 4, end - 3, 4):
        word, address = int.from_bytes(data[at : at + 4], "big"), at + origin
        if word >> 26 == 0x25:  # BL
            word = word & 0xFC000000 | word - (address >> 2) & 0x3FFFFFF
        elif word & 0x9F000000 == 0x90000000:  # ADRP
            pages = (word >> 29 & 3 | word >> 3 & 0x1FFFFC) - (address >> 12)
            word = word & 0x9F00001F | (pages & 3) << 29 | (pages & 0x1FFFFC) << 3
        data[at : at + 4] = word.to_bytes(4, "little")


def float_bits(value, width):
    return int.from_bytes(struct.pack("<d" if width == 8 else "<f", value), "little")


def float_value(bits, width):
    return struct.unpack("<d" if width == 8 else "<f", bits.to_bytes(width, "little"))[0]


class Ranks(NamedTuple):
    width: int
    form: int
    big_endian: bool
    decimals: int
    divisor: int
    lag: int

    def __call__(self, data, start, end):
        width, divisor, count, ranks = self.width, self.divisor, 256**self.width, []
        sign, groups = count // 2, (count - 1) // divisor
        for at in range(start, end - width + 1, width):
            rank = int.from_bytes(data[at : at + width], "big")
            if 0 < self.lag <= len(ranks):
                rank = (rank - sign + ranks[-self.lag]) % count
            ranks.append(rank)
            if divisor > 1 and rank < groups * divisor:
                rank = rank % groups * divisor + rank // groups
            if self.form != UNSIGNED:
                rank ^= sign if self.form == SIGNED or rank & sign else count - 1
            if self.form == FLOATING and self.decimals:
                rank = self.swap_decimal(rank)
            data[at : at + width] = rank.to_bytes(width, "big" if self.big_endian else "little")

    def swap_decimal(self, bits):
        """Exchange the float nearest to whole / scale with a NaN that holds `whole`."""
        half, nans = (2**48, 0x7FFC << 48) if self.width == 8 else (2**21, 0x7FC00000)
        scale, value, whole = 10.0 ** (self.decimals - 1), float_value(bits, self.width), 0
        if 0 <= bits - nans < 2 * half:
            return float_bits((bits - nans - half) / scale, self.width)
        if 2**-39 <= abs(value) < 2**50 and abs(value * scale) < 2 * half:
            whole = int(value * scale + (0.5 if value > 0 else -0.5))
        if -half <= whole < half and float_bits(whole / scale, self.width) == bits:
            return nans + half + whole
        return bits
