"""The patterns that a tree grows from. A recipe spells each out, so this is free to change.

Each adds little to a context, since a node can only refine what its parent has predicted.
"""

from typing import NamedTuple

from skipcts.contexts.patterns import Pattern, around, back, order, part
from skipcts.contexts.patterns import Variable as V
from skipcts.planning.fit import curves
from skipcts.planning.fit.catalogue import CELL, COLUMN, LAST_WORD, LINKS, PLACE, UP, UP_2, WORD
from skipcts.planning.labels import Label
from skipcts.transforms.filters import Arm64


class Offers(NamedTuple):
    root: Pattern  # a rough sorting of the places, by which the root's weights can differ
    branches: list[Pattern]


CHARACTERS = [part(V.SKELETON, 256**count - 1) for count in range(7)]  # by how many kinds of them
AFTER_2, AFTER_3 = part(V.AFTER_2, 0xFF), part(V.AFTER_3, 0xFF)
COLUMN_AND_ABOVE, ABOVE_AND_NEXT = part(V.LINE, 0xFFFF), part(V.LINE, 0xFFFF00)
LINE_STARTS = part(V.LINE, 0xFFFFFFFF000000)
TOP_BITS = back(1, 2, 3, 4, 5, 6, bits=0xE0)

ANY_TEXT = [
    *(WORD, LAST_WORD, order(2), back(2, 3), back(3, 4), back(5, 6), AFTER_3, CHARACTERS[3]),
    *(COLUMN_AND_ABOVE, ABOVE_AND_NEXT, LINE_STARTS),
]
PROSE = [
    *(back(2), back(1, 3), back(4, 5), TOP_BITS, AFTER_2, CHARACTERS[4], CHARACTERS[6]),
    *(part(V.LINE, 0xFF), part(V.LINE, 0xFF00), part(V.FIELD, 0xFF), part(V.NESTING, 0xFF00FF)),
]
TABLE = [
    *(CELL, *LINKS, back(1), CHARACTERS[2], part(V.EARLIER_WORD)),
    *(part(V.FIELD, 0x1FFFF00), part(V.FIELD, 0x1FF00FF)),
]
BASES = [
    *(back(1), back(2), back(3), back(4, 5, 6), back(12, 13, 14, 15, 16), AFTER_2, AFTER_3),
    *(part(V.LINES, 0xFF << 24), part(V.LINES, 0xFF << 16), CHARACTERS[4], WORD),
]
BINARY = [
    *(order(2), back(1), back(2), back(3), back(4), back(1, 3), back(2, 3), back(2, 4), back(3, 4)),
    *(back(5, 6), back(4, 8), back(1, 2, bits=0xF0), back(1, 2, 3, 4, bits=0xF0), TOP_BITS),
    *(AFTER_2, AFTER_3, PLACE + back(1), part(V.PHASE, 1 << 32) + back(2), CHARACTERS[2]),
    *(part(V.MATCHES, 0xFF), part(V.AFTER_3, 0xFFFF), part(V.AFTER_1, 0xFF)),
]
ARM = [back(1, 4), back(1, 5), back(2, 3, bits=0xE3), back(3, 4, bits=0x1F), back(7, 8)]
RECORDS = [
    *(COLUMN, COLUMN + back(1), COLUMN + back(2), UP, UP_2, around(V.ABOVE_3, 0)),
    *(part(V.TREND, 0xFF), part(V.TREND, 0xFF0000)),
    *(part(V.TREND, 0xF0), around(V.FAR, 0), around(V.ABOVE, -1, 1)),
    around(V.ABOVE, 0, bits=0xF0) + around(V.ABOVE_2, 0, bits=0xF0),
    # In a picture of one bit a pixel, the nearest pixels.
    part(V.ABOVE, 0x80FF01 << 24) + back(1, bits=0x01),
    part(V.ABOVE, 0xE0FF07 << 24) + back(1, bits=0x07),
]
NUMBERS = [
    *(back(1), order(2), order(4), UP, UP_2, part(V.LAST_SAMPLE), curves.PLACE, curves.PREDICTED),
    *(part(V.SAMPLE, 0x0F000000), part(V.SAMPLE, 0x1EF0FF), part(V.SAMPLE, 0xFF0000)),
]


def offers_for(label: Label, has_records: bool) -> Offers:
    if label.array:
        return Offers(curves.SO_FAR, NUMBERS)
    if label.bases:
        return Offers(part(V.LINES, 0x103), BASES)
    if label.table:
        return Offers(part(V.CELL, 0xFF), ANY_TEXT + TABLE)
    if label.text:
        return Offers(CHARACTERS[1], ANY_TEXT + PROSE + ([COLUMN, UP] if has_records else []))
    if isinstance(label.code, Arm64):
        return Offers(PLACE, BINARY + ARM)
    return Offers((), BINARY + RECORDS if has_records and label.code is None else BINARY)
