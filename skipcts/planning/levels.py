"""A level is a row of settings. A decoder reads the plan instead, so rows can be retuned."""

from typing import NamedTuple

from skipcts.engines.skipmix.plan import Design
from skipcts.units import KIB, MIB


class Level(NamedTuple):
    design: Design
    fixed: int  # patterns that text always gets; binary data gets half as many
    fitted: int  # patterns chosen for each kind
    candidates: int  # that they are chosen from
    sample: int  # bytes of each kind that they are chosen on
    shortest_copy: int  # a repeat this long bypasses the model
    memory: int
    nanoseconds: int  # a byte, roughly


LEVELS = {
    1: Level(Design((9,), 2, 1), 2, 1, 13, 6 * KIB, 96, 200 * MIB, 500),
    2: Level(Design((6,), 2, 1), 3, 1, 28, 8 * KIB, 192, 200 * MIB, 650),
    3: Level(Design((6,), 3, 1), 3, 2, 28, 8 * KIB, 256, 224 * MIB, 750),
    4: Level(Design((6,), 3, 2), 3, 2, 35, 8 * KIB, 384, 224 * MIB, 950),
    5: Level(Design((6,), 3, 2), 4, 2, 35, 8 * KIB, 512, 248 * MIB, 1050),
    6: Level(Design((6,), 5, 2), 4, 3, 43, 12 * KIB, 512, 248 * MIB, 1200),
    7: Level(Design((12, 4), 5, 2), 5, 6, 54, 16 * KIB, 1024, 512 * MIB, 2000),
    8: Level(Design((12, 4), 8, 3), 6, 8, 72, 24 * KIB, 2048, 1024 * MIB, 3000),
    9: Level(Design((12, 4), 8, 3), 6, 12, 88, 24 * KIB, 4096, 1500 * MIB, 4000),
}
