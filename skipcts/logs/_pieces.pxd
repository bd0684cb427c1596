# How a log's pieces are framed. Each was flushed on its own.
#
#     a piece:   | size | coded size | coded bytes | check, 3 bytes |
#     the seal:  |  0   | check, 4 bytes |
#
# Both sizes are varints. If they are equal, the bytes are stored.

from libc.stdint cimport uint8_t, uint32_t


cdef enum:
    LONGEST_PIECE = 1 << 16
    SIZE_BYTES = 3  # at most
    CHECK_BYTES = 3
    SEAL_BYTES = 4


cdef enum Finding:
    WHOLE
    SHORT  # the data ends first
    IMPOSSIBLE


cdef struct Piece:
    uint32_t size  # 0 for the seal
    uint32_t start  # of its coded bytes
    uint32_t check  # where they end
    uint32_t end


cdef inline Finding read_size(const uint8_t* data, size_t length, uint32_t* at,
                              uint32_t* size) noexcept nogil:
    cdef int count
    size[0] = 0
    for count in range(SIZE_BYTES):
        if at[0] == length:
            return SHORT
        size[0] |= (data[at[0]] & 0x7Fu) << 7 * count
        at[0] += 1
        if data[at[0] - 1] < 0x80:
            return WHOLE if size[0] <= LONGEST_PIECE else IMPOSSIBLE
    return IMPOSSIBLE


cdef inline Finding read_piece(const uint8_t* data, size_t length, size_t room,
                               Piece* piece) noexcept nogil:
    """Of at most `room` bytes. If it is SHORT, its `end` is the least that the data must have."""
    cdef uint32_t coded_size = 0
    piece.start = 0
    cdef Finding finding = read_size(data, length, &piece.start, &piece.size)
    if finding == WHOLE and piece.size:
        finding = read_size(data, length, &piece.start, &coded_size)
    if finding != WHOLE:
        piece.end = piece.start + 1
        return finding
    if not coded_size <= piece.size <= room:
        return IMPOSSIBLE
    piece.check = piece.start + coded_size
    piece.end = piece.check + (CHECK_BYTES if piece.size else SEAL_BYTES)
    return WHOLE if piece.end <= length else SHORT
