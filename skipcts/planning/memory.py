"""How an encoder shares the room that its settings leave for tables."""

from skipcts.format.limits import TABLE_UNIT
from skipcts.settings.base import Settings
from skipcts.units import KIB, MIB

SMALLEST_TABLE = 256 * KIB
# What Python's objects take for each copy while a block is planned, and then for each segment.
COPY_MEMORY, SEGMENT_MEMORY = 1536, 512
# The reserved memory has room for this many segments, and these bytes of small tables.
FEW_SEGMENTS, FEW_SMALL_TABLES = 4096, 7 * MIB


def most_copies(settings: Settings) -> int:
    """How many copies one search of a block may find. Planning has the room of the tables."""
    return settings.table_room() // COPY_MEMORY


def most_kinds(settings: Settings, kind_memory: int) -> int:
    """How many kinds there is room for, if each has small tables of this size."""
    return (FEW_SMALL_TABLES + settings.table_room() // 2) // kind_memory


def table_size(settings: Settings, wanted: int, segments: int = 0, small_tables: int = 0) -> int:
    """As much of `wanted` as there is room for, beside a block's segments and small tables."""
    room = settings.table_room() - max(segments - FEW_SEGMENTS, 0) * SEGMENT_MEMORY
    room -= max(small_tables - FEW_SMALL_TABLES, 0)
    table = max(min(wanted, room), SMALLEST_TABLE)
    return table - table % TABLE_UNIT
