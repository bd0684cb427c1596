"""A level is a row of settings. Decoding needs only what the plan stores, so rows can be retuned."""

from typing import NamedTuple

from skipcts.models.skipmix.plan import Design
from skipcts.units import KIB, MIB


class Level(NamedTuple):
    design: Design
    fixed: int  # patterns that every kind of data gets
    fitted: int  # patterns chosen for each kind
    candidates: int  # that they are chosen from
    sample: int  # bytes of each kind that they are chosen on
    shortest_copy: int  # a repeat this long bypasses the model
    memory: int
    nanoseconds: int  # a byte, roughly


LEVELS = {
    1: Level(Design((6,), 2, 2), 2, 1, 22, 6 * KIB, 128, 96 * MIB, 250),
    2: Level(Design((6,), 3, 2), 3, 2, 24, 8 * KIB, 256, 128 * MIB, 300),
    3: Level(Design((6,), 4, 2), 4, 3, 32, 12 * KIB, 512, 160 * MIB, 400),
    4: Level(Design((6,), 4, 2), 5, 5, 40, 16 * KIB, 512, 192 * MIB, 500),
    5: Level(Design((6,), 5, 2), 6, 6, 48, 16 * KIB, 1024, 224 * MIB, 600),
    6: Level(Design((6,), 5, 2), 6, 9, 56, 16 * KIB, 1024, 248 * MIB, 750),
    7: Level(Design((12, 4), 6, 3), 7, 15, 72, 32 * KIB, 2048, 512 * MIB, 1300),
    8: Level(Design((12, 4), 7, 3), 8, 22, 96, 48 * KIB, 2048, 1024 * MIB, 2000),
    9: Level(Design((16, 6, 3), 8, 3), 8, 29, 112, 64 * KIB, 4096, 1500 * MIB, 3000),
}
