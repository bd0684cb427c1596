"""The numbers of the steps that close an opened block."""

from enum import IntEnum


class Step(IntEnum):
    """After each are its numbers."""

    END = 0  # of the steps within some contents
    DEFLATE = 1  # the bytes of history, the first bit, and the matcher's settings
    CHUNKS = 2  # the first check, in two halves; what the last chunk has beyond; each one's bytes
    ROWS = 3  # the bytes of a pixel; whether the first row is only above the others; the filters
    ASCII85 = 4  # whether it uses z; its line end; the length of each line but the last
    TYPE_1 = 5
    REPEAT = 6  # of earlier bytes within the same contents: their distance and length
    TEXT = 7  # its encoding and its line end
    COUNTS = 8  # those of a Grid
    PLANES = 9  # the bytes of a sample, and how many planes there are
    PADDING = 10  # the bytes of a row, and of the padding after it
