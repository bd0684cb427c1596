"""The patterns that the encoder chooses among. A recipe spells each out, so this is free to change.

Within each group the more often useful come first, because low levels try only a few.
"""

from itertools import chain, zip_longest

from skipcts.contexts.patterns import Pattern, around, back, order, part
from skipcts.contexts.patterns import Variable as V
from skipcts.contexts.sources import ALIGNED, LAYOUTS
from skipcts.planning.labels import Label
from skipcts.transforms.filters import Arm64

ORDERS = [order(length) for length in (0, 1, 2, 3, 4, 5, 6, 8, 12)]
WORD, LAST_WORD = part(V.WORD), part(V.LAST_WORD)
UP = around(V.ABOVE, 0)
UP_2 = around(V.ABOVE_2, 0)
COLUMN = part(V.PHASE, 0xFFFF)

GENERAL = [
    part(V.AFTER_3, 0xFF) + part(V.AFTER_2, 0xFF) + back(1),
    part(V.AFTER_3, 0xFFFF),
    back(2),
    part(V.AFTER_2, 0xFFFF) + back(1),
    part(V.MATCHES, 0xFF) + back(1),
    back(2, 3),
    part(V.MATCHES, 0xFF3CFF),
    part(V.AFTER_1, 0xFFFF) + back(1),
    back(1, 3),
    back(3, 4),
    part(V.AFTER_2, 0xFFFFFF),
    back(1, 2, 3, 4, bits=0xF0),
    back(1, 4),
    back(1, 3, 4),
    back(1, 2, 4, 5),
    part(V.AFTER_1, 0xFFFFFFFF),
    back(1, 2, 3, 4, 5, 6, bits=0xE0),
    part(V.MATCHES, 0xFF) + order(2),
]
TEXT = [
    WORD + back(1),
    WORD + LAST_WORD + back(1),
    part(V.SKELETON, 0xFFFFFFFF) + WORD,
    part(V.SKELETON, 0xFFFFFFFFFFFF),
    part(V.LINE, 0xFFFF),
    part(V.NESTING, 0xFF00FF) + part(V.SKELETON, 0xFFFF),
    part(V.LINE, 0xFFFFFFFF000000) + part(V.SKELETON, 0xFF),
    part(V.SKELETON),
    WORD + part(V.EARLIER_WORD) + back(1),
    part(V.LINE, 0xFF000000) + WORD + back(1),
    part(V.NESTING, 0xFFFF) + WORD + back(1),
    part(V.FIELD, 0x1FF00FF),
    WORD,
    part(V.LINE, 0xFF) + part(V.SKELETON, 0xFF),
    WORD + LAST_WORD + part(V.EARLIER_WORD),
    part(V.LINE, 0xFF) + back(1),
    part(V.FIELD, 0xFFFF) + back(1),
    part(V.LINE, 0xFFFF00) + back(1),
    part(V.FIELD, 0xFF) + order(3),
    LAST_WORD + part(V.SKELETON, 0xFFFF),
    part(V.SKELETON, 0xFFFFFF) + order(2),
    part(V.FIELD, 0x1FF0000) + order(2),
]
BINARY = [
    back(4),
    back(4, 8),
    part(V.PHASE, 3 << 32) + back(1),
    back(3),
    back(2, 4),
    back(2, 3, 4),
    back(5, 6),
    back(3, 4, 5, 6),
    back(6),
    back(7, 8),
    back(1, 5),
    back(8, 16),
    back(2, 4, 6, 8),
    part(V.PHASE, 1 << 32) + back(2),
    back(1, 2, bits=0xF0),
    back(1, 2, bits=0x0F),
]
RECORDS = [
    UP + COLUMN,
    UP + back(1),
    UP + UP_2,
    COLUMN,
    around(V.ABOVE, 0) + around(V.ABOVE, 1, bits=0xE0) + back(1, bits=0x07),
    COLUMN + back(1),
    UP,
    UP + UP_2 + back(1, bits=0x0F),
    around(V.ABOVE, -1, 0) + back(1),
    part(V.TREND, 0xFF0000) + COLUMN,
    around(V.FAR, 0) + UP,
    around(V.ABOVE, 0, 1),
    part(V.TREND, 0xFF) + COLUMN,
    UP + UP_2 + around(V.ABOVE_3, 0),
    part(V.TREND, 0xFF00),
    around(V.FAR, 0) + back(1),
    COLUMN + around(V.ABOVE, 0, bits=0xF0) + around(V.ABOVE_2, 0, bits=0xF0),
    part(V.ABOVE, 0xC0FF03 << 24) + UP_2 + back(1, bits=0x03),
    part(V.ABOVE, 0xF0FF0F << 24) + back(1),
    part(V.ABOVE, 0x80FF01 << 24) + back(1, bits=0x01),
    part(V.ABOVE, 0xE0FF07 << 24) + part(V.ABOVE_2, 0xC0FF03 << 24) + back(1, bits=0x07),
    UP_2 + around(V.ABOVE_3, 0) + back(1, bits=0x03),
    UP_2 + back(1),
    COLUMN + order(2),
    COLUMN + back(2),
    part(V.PHASE, 0xFFFF0000) + around(V.FAR, 0),
    part(V.TREND, 0xFF00FF0000),
    part(V.TREND, 0xFF000000) + UP,
    part(V.TREND, 0xFF0000FF0000),
    around(V.ABOVE, 0, bits=0xF0) + around(V.ABOVE_2, 0, bits=0xF0) + back(1, bits=0x0F),
    part(V.ABOVE, 0xC00F << 32) + part(V.ABOVE_2, 0xC00F << 32) + back(1, bits=0x01),
    part(V.PHASE, 0xFFFF0000) + back(1),
]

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

# Each list below is what a kind gets without a trial of each pattern; a level takes its start.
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
ABOVE_IN_LINE = part(V.LINE, 0xFFFFFF)  # the column, the byte above, and the one after that
FIXED_ALIGNED = [
    ABOVE_IN_LINE,
    LINKS[0],
    order(3),
    CELL,
    LINKS[1],
    order(6),
    part(V.LINE, 0xFF) + back(1),
    order(2),
]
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
    Arm64: [PLACE + order(length) for length in (2, 1, 3, 4, 6, 0, 8)],
}


def fixed_lists(label: Label, has_records: bool, is_huge: bool) -> list[list[Pattern]]:
    """Those that may suit the data, the likeliest first."""
    if not label.text:
        return [FIXED_CODE.get(type(label.code), FIXED_BINARY)]
    lists = []
    if label.table:
        is_regular = label.table.separators > 0 or label.table.separator in LAYOUTS
        lists += [FIXED_TABLE, FIXED_RECORDS] if is_regular else [FIXED_RECORDS, FIXED_TABLE]
    if label.table and label.table.separator == ALIGNED:
        lists.insert(0, FIXED_ALIGNED)
    if label.bases:
        lists.append(FIXED_BASES)
    return [*lists, FIXED_HUGE_TEXT if is_huge else FIXED_TEXT]


def candidates(label: Label, has_records: bool) -> list[Pattern]:
    """The groups that suit the data take turns. The group that suits it least comes last."""
    groups: list[list[Pattern]] = []
    if type(label.code) in CODE:
        groups.append(CODE[type(label.code)])
    if label.table:
        groups.append(TABLE)
    if label.bases:
        groups.append(BASES)
    groups += [TEXT if label.text else BINARY, GENERAL, ORDERS]
    if has_records:
        groups += [RECORDS[::2], RECORDS[1::2]]
    in_turns = (each for turn in zip_longest(*groups) for each in turn if each is not None)
    return list(dict.fromkeys(chain(in_turns, BINARY if label.text else TEXT)))
