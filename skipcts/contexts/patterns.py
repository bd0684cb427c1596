"""Skip patterns as data: up to three variables, each under a mask."""

from collections import defaultdict
from enum import IntEnum

from skipcts.format.fields import RecipeFields

Pattern = tuple[tuple[int, int], ...]
MAX_TERMS = 3
ALL = 2**64 - 1


class Variable(IntEnum):
    """Each has eight bytes, listed from the lowest. _variables.pxd computes them."""

    RECENT = 0  # 1 to 8 bytes back
    OLDER = 1  # 9 to 16 bytes back
    WORD = 2  # a hash of the letters so far, without case
    LAST_WORD = 3
    EARLIER_WORD = 4
    SKELETON = 5  # recent bytes with letters as a or A, digits as 0, and runs as one
    LINE = 6  # column; byte above; the next; first byte, indent; the last line's first byte, indent
    FIELD = 7  # field number; offset in it; byte there a line ago; whether the last such was right
    NESTING = 8  # each open bracket or quote, innermost first, with the byte before it
    AFTER_1 = 9  # what followed the last byte, the last four times
    AFTER_2 = 10  # the same for the last two bytes
    AFTER_3 = 11
    MATCHES = 12  # each match's expected byte and its strength
    ABOVE = 13  # eight bytes in order, the fifth being one stride back
    ABOVE_2 = 14  # two strides back
    ABOVE_3 = 15
    FAR = 16  # the same for the second distance
    PHASE = 17  # position modulo the stride (2 bytes) and the second distance (2); position (4)
    TREND = 18  # extrapolations from the bytes above, and the last byte's errors
    LINES = 19  # line number modulo 4; whether the line two above ends here; its byte here; column
    CELL = 20  # the column of a table; then a hash of the cell so far
    LINK_1 = 21  # a hash of the cell so far, and of the sources of its column's first link
    LINK_2 = 22
    LINK_3 = 23
    # Of numbers. The first byte has the place in the sample (3 bits), the channel (3), and whether
    # the sample has left the prediction (2). Then: the predicted byte; the curve's width; its miss
    SAMPLE = 24
    SO_FAR = 25  # a hash of the sample's bytes so far
    LAST_SAMPLE = 26  # of the same channel


def back(*distances: int, bits: int = 0xFF) -> Pattern:
    """The bytes at these distances, up to 16."""
    mask = sum(bits << 8 * (distance - 1) for distance in distances)
    halves = (Variable.RECENT, mask & ALL), (Variable.OLDER, mask >> 64)
    return tuple(half for half in halves if half[1])


def order(length: int) -> Pattern:
    return back(*range(1, length + 1))


def part(variable: Variable, mask: int = ALL) -> Pattern:
    return ((variable, mask),)


def around(variable: Variable, *offsets: int, bits: int = 0xFF) -> Pattern:
    """Bytes of a window: 0 is straight above, and 1 is to the right of that."""
    return part(variable, sum(bits << 8 * (4 + offset) for offset in offsets))


def masks_of(pattern: Pattern) -> defaultdict[int, int]:
    """All that it sees of each variable."""
    masks: defaultdict[int, int] = defaultdict(int)
    for variable, mask in pattern:
        masks[variable] |= mask
    return masks


def covers(context: Pattern, pattern: Pattern) -> bool:
    """Whether `context` sees all that `pattern` sees."""
    seen = masks_of(context)
    return not any(mask & ~seen[variable] for variable, mask in pattern)


def transfer_pattern(fields: RecipeFields, pattern: Pattern) -> Pattern:
    """Write a pattern in full, or read one."""
    count = fields.likely("count of terms", len(pattern), 2)
    found = []
    for variable, mask in (pattern + ((0, 0),) * MAX_TERMS)[:count]:
        variable = fields.choice("pattern variable", variable, len(Variable), bits=6)
        masks = [0xFF]
        for byte in mask.to_bytes(8, "little"):  # most are the same as the one before, or 0 or 255
            opposite = 0xFF if masks[-1] == 0 else 0
            if fields.likely(("same mask", masks[-1] == 0), byte == masks[-1], 1):
                masks.append(masks[-1])
            elif fields.likely("whole mask", byte == opposite, 1):
                masks.append(opposite)
            else:
                masks.append(fields.likely("mask", byte, 8))
        found.append((variable, int.from_bytes(masks[1:], "little")))
    return tuple(found)
