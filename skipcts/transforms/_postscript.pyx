"""Two codings that PDF has from PostScript: ASCII85, and the cipher of Type 1 fonts."""

from libc.stdint cimport uint8_t, uint16_t, uint32_t


def from_ascii85(bytes text not None):
    """It takes any characters for digits, so only encoding the result shows whether it is right."""
    cdef bytes digits = text.replace(b"z", b"!!!!!")
    cdef size_t group, place, missing = -len(digits) % <object>5
    cdef uint32_t value
    digits += b"u" * missing
    cdef const uint8_t* given = digits
    data = bytearray(len(digits) // 5 * 4)
    cdef uint8_t* found = data
    for group in range(len(digits) // 5):
        value = 0
        for place in range(5):
            value = 85 * value + given[5 * group + place] - c'!'
        for place in range(4):
            found[4 * group + place] = value >> 24 - 8 * place
    return bytes(data[:len(data) - missing])


def to_ascii85(bytes data not None, bint has_z):
    """If it `has_z`, that letter stands for four zeros."""
    cdef size_t start, place, size = len(data), end = 0
    cdef const uint8_t* given = data
    cdef uint32_t value
    text = bytearray(size // 4 * 5 + 5)
    cdef uint8_t* found = text
    for start in range(0, size, 4):
        value = 0
        for place in range(start, start + 4):
            value = value << 8 | (given[place] if place < size else 0)
        if has_z and value == 0 and start + 4 <= size:
            found[end] = c'z'
            end += 1
            continue
        for place in range(5):
            found[end + 4 - place] = c'!' + value % 85
            value //= 85
        end += 1 + min(size - start, 4u)
    return bytes(text[:end])


def cipher(bytearray data not None, size_t start, size_t end, uint16_t key, bint encrypt):
    """In place, as far as the data goes."""
    cdef uint8_t* given = data
    cdef uint8_t before
    cdef size_t at
    for at in range(start, min(end, <size_t>len(data))):
        before = given[at]
        given[at] ^= key >> 8
        key = (<uint32_t>key + (given[at] if encrypt else before)) * 52845u + 22719u
