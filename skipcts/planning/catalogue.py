"""The patterns that the encoder chooses among. A recipe spells each out, so this is free to change.

Within each group the more often useful come first, because low levels try only a few.
"""

from skipcts.engines.filters import X86, Arm64
from skipcts.engines.format1 import catalogue as released
from skipcts.engines.skipmix.patterns import Pattern, back, order, part
from skipcts.engines.skipmix.patterns import Variable as V

ORDERS = [*released.ORDERS]
GENERAL = [*released.GENERAL]
TEXT = [*released.TEXT]
BINARY = [*released.BINARY]
RECORDS = [*released.RECORDS]

CELL, LINKS = part(V.CELL), [part(link) for link in (V.LINK_1, V.LINK_2, V.LINK_3)]
TABLE = [
    CELL,
    LINKS[2],
    part(V.CELL, 0xFF) + order(2),
    part(V.CELL, 0xFF) + part(V.FIELD, 0x1FFFF00),
    part(V.CELL, 0xFF) + order(1),
    part(V.CELL, 0xFF) + order(4),
    LINKS[0] + LINKS[1],
    CELL + part(V.MATCHES, 0xFF),
]
BASES = [
    part(V.LINES, 0xFF0103),
    part(V.LINES, 0xFF000003),
    part(V.LINES, 0x3) + order(1),
    part(V.LINES, 0x3) + order(3),
    part(V.LINES, 0xFF000003) + order(1),
    order(9),
    part(V.LINES, 0x3) + part(V.MATCHES, 0x3FFF),
]
PLACE = part(V.PHASE, 3 << 32)
CODE: dict[type, list[Pattern]] = {
    X86: [],
    Arm64: [
        PLACE + order(1),
        PLACE + back(4),
        PLACE + back(1, 4),
        PLACE + order(2),
        PLACE + back(4, 8),
        PLACE + back(1, 5),
        PLACE + back(2, 3, bits=0xE3) + back(4),
        PLACE + back(1, 4, 5),
        PLACE + back(3, 4, bits=0x1F) + back(2, 3, bits=0xE0),
    ],
}

FIXED_TEXT = [order(2), order(4), *TEXT[:2], GENERAL[0], order(6), order(3), TEXT[2]]
FIXED_TEXT += [order(1), order(5)]
FIXED_HUGE_TEXT = [
    order(3),
    order(6),
    TEXT[0],
    order(2),
    TEXT[1],
    GENERAL[0],
    order(4),
    *FIXED_TEXT[7:],
]
FIXED_TABLE = [LINKS[0], CELL, LINKS[1], LINKS[2], order(4), order(2), order(6), TEXT[0]]
FIXED_BASES = [BASES[0], part(V.LINES, 0x103) + order(2), order(11), order(4), order(16), order(6)]
FIXED_RECORDS = [
    order(3),
    LINKS[0],
    TEXT[0],
    order(6),
    CELL,
    order(2),
    LINKS[1],
    order(4),
    GENERAL[0],
]
FIXED_BINARY = [*map(order, (2, 1, 3, 4, 6, 0, 5))]
FIXED_CODE: dict[type, list[Pattern]] = {
    X86: FIXED_BINARY,
    Arm64: [PLACE + order(length) for length in (2, 1, 3, 4, 6, 0, 8)],
}
