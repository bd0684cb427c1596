"""Reversible changes of a segment's bytes, which make them easier to predict.

Each works in place, on any bytes, and leaves alone a piece at the end that is too short for it.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from skipcts.transforms._words cimport load, store


cdef enum:
    UNSIGNED
    SIGNED
    FLOATING
    # A decimal float's whole number is below 2 to this power, for 4 and 8 bytes.
    SINGLE_DIGITS = 21
    DOUBLE_DIGITS = 48
    MAX_DECIMALS = 9


# The last bytes of x86 opcodes that often address memory from RIP.
cdef uint8_t TAKES_ADDRESS[256]
for opcode in bytes.fromhex("8b 8d 89 88 8a 83 80 81 c6 c7 ff 39 3b 38 63 03 2b 01"
                            "10 11 28 29 2e 2f 6f 7e 7f d6 b6 b7 58 59 5c 5e f6"):
    TAKES_ADDRESS[opcode] = 1


cdef int check_range(uint8_t[::1] data, Py_ssize_t start, Py_ssize_t end) except -1:
    if not 0 <= start < end <= data.shape[0]:
        raise ValueError("the range is empty or outside the data")
    return 0


cdef inline int x86_operand(const uint8_t* at, bint only_calls) noexcept nogil:
    """How far on a 32-bit distance starts, if this is a call or may address memory from RIP."""
    if at[0] == 0xE8:
        return 1
    if only_calls or at[1] & 0xC7 != 0x05:
        return 0
    return 2 * TAKES_ADDRESS[at[0]]


def x86(uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, bint undo, bint only_calls):
    """Turn near distances into the places that they lead to, with their high bytes first."""
    cdef Py_ssize_t at = start
    cdef uint8_t* operand
    cdef uint32_t value
    cdef int skip
    check_range(data, start, end)
    with nogil:
        while at + 6 <= end:
            skip = x86_operand(&data[at], only_calls)
            operand, at = &data[at + skip], at + (skip + 4 if skip else 1)
            if skip and (operand[3] == 0 or operand[3] == 0xFF):
                value = load(operand, 3, undo) | <uint32_t>operand[3] << 24
                value = value - at if undo else value + at
                store(operand, 3, not undo, value)
                operand[3] = 0xFF * (value >> 24 & 1)


def arm64(uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, bint undo, uint32_t origin):
    """Make the targets of BL and ADRP absolute, and put each instruction's high byte first.

    Position + `origin` is an address, modulo a page.
    """
    cdef Py_ssize_t at
    cdef uint32_t word, address, target
    check_range(data, start, end)
    with nogil:
        for at in range(start + (-(start + origin) & 3), end - 3, 4):
            word, address = load(&data[at], 4, undo), at + origin
            if word >> 26 == 0x25:
                target = word + (-(address >> 2) if undo else address >> 2)
                word = word & 0xFC000000u | target & 0x3FFFFFF
            elif word & 0x9F000000u == 0x90000000u:
                target = (word >> 29 & 3 | word >> 3 & 0x1FFFFC) + (
                    -(address >> 12) if undo else address >> 12)
                word = word & 0x9F00001Fu | (target & 3) << 29 | (target & 0x1FFFFC) << 3
            store(&data[at], 4, not undo, word)


cdef inline uint64_t decimal_bits(int64_t whole, double scale, int width) noexcept nogil:
    cdef double value = whole / scale
    cdef float single = <float>value
    cdef uint64_t bits = 0
    memcpy(&bits, <void*>&value if width == 8 else <void*>&single, width)
    return bits


cdef inline uint64_t swap_decimal(uint64_t bits, double scale, int width) noexcept nogil:
    """Exchange each float nearest to whole / scale with a NaN that has `whole` in its low bits."""
    cdef int digits = DOUBLE_DIGITS if width == 8 else SINGLE_DIGITS
    cdef uint64_t nans = 0x7FFCULL << 48 if width == 8 else 0x7FC00000
    cdef uint64_t exponent = bits >> 52 & 0x7FF if width == 8 else (bits >> 23 & 0xFF) + 896
    cdef int64_t whole = 0, half = 1LL << digits
    cdef double value
    cdef float single
    if bits - nans < <uint64_t>(2 * half):
        return decimal_bits(<int64_t>(bits - nans) - half, scale, width)
    if 1023 - 40 < exponent < 1023 + 50:
        memcpy(<void*>&value if width == 8 else <void*>&single, &bits, width)
        value = (value if width == 8 else single) * scale
        if abs(value) < 2 * half:
            whole = <int64_t>(value + (0.5 if value > 0 else -0.5))
    if -half <= whole < half and decimal_bits(whole, scale, width) == bits:
        return nans + half + whole
    return bits


def ranks(uint8_t[::1] data not None, Py_ssize_t start, Py_ssize_t end, bint undo, int width,
          int form, bint big_endian, int decimals, uint64_t divisor, int lag):
    """Turn samples into ranks: unsigned, highest byte first, and in the order of their values.

    Floats with `decimals` above 0 become whole numbers, of one decimal place fewer than that. A
    `divisor` puts the remainder above the quotient. With a `lag`, each is less the one that far
    back.
    """
    check_range(data, start, end)
    if not (0 < width <= 8 and 0 <= decimals <= MAX_DECIMALS + 1 and divisor and lag >= 0
            and (width in (4, 8) or form != FLOATING)):
        raise ValueError("there are no such samples")
    cdef uint8_t* first = &data[start]
    cdef uint8_t* at
    cdef uint64_t rank, sign = 1ULL << 8 * width - 1, most = 2 * sign - 1, groups = most // divisor
    cdef double scale = 10 ** <object>max(decimals - 1, 0)
    cdef Py_ssize_t i, count = (end - start) // width
    with nogil:
        for i in range(lag, count if undo and lag else 0):
            at = first + i * width
            store(at, width, True,
                  load(at, width, True) - sign + load(at - lag * width, width, True))
        for i in range(count):
            at = first + i * width
            if undo:
                rank = load(at, width, True)
                if divisor > 1 and rank < groups * divisor:
                    rank = rank % groups * divisor + rank // groups
                rank ^= 0 if form == UNSIGNED else sign if form == SIGNED or rank & sign else most
                rank = swap_decimal(rank, scale, width) if decimals and form == FLOATING else rank
                store(at, width, big_endian, rank)
            else:
                rank = load(at, width, big_endian)
                rank = swap_decimal(rank, scale, width) if decimals and form == FLOATING else rank
                if form != UNSIGNED:
                    rank ^= most if form == FLOATING and rank & sign else sign
                if divisor > 1 and rank < groups * divisor:
                    rank = rank % divisor * groups + rank // divisor
                store(at, width, True, rank)
        for i in range(count - 1 if lag and not undo else 0, lag - 1 if lag else 0, -1):
            at = first + i * width
            store(at, width, True,
                  load(at, width, True) + sign - load(at - lag * width, width, True))
