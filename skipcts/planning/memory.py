"""How large a table each model gets for a block."""

from skipcts.planning.levels import HUGE_TEXT, LEVELS
from skipcts.settings.base import RESERVED_BLOCKS, RESERVED_MEMORY, Settings
from skipcts.settings.lattice import CTSSettings
from skipcts.units import KIB

TABLE_UNIT = 64 * KIB  # in which a block's head stores it
SMALLEST_TABLE = 256 * KIB
# The start of a block meets new contexts more often, so this much of it gets extra room.
BLOCK_START = 256 * KIB
# What Python's objects take for each copy while a block is planned, and then for each segment.
COPY_MEMORY, SEGMENT_MEMORY = 1536, 512
FEW_SEGMENTS = 4096  # fit in the reserved memory


def most_copies(settings: Settings) -> int:
    """How many copies one search of a block may find. Planning has the room of the tables."""
    return settings.table_room() // COPY_MEMORY


def table_size(settings: Settings, size: int, segments: int = 0) -> int:
    """The bytes of tables for modelling `size` bytes."""
    room = max(settings.table_room() - max(segments - FEW_SEGMENTS, 0) * SEGMENT_MEMORY, 0)
    table = max(min(_wanted(settings, size), room), SMALLEST_TABLE)
    return table - table % TABLE_UNIT


def memory_needed(settings: Settings, size: int) -> int:
    """What one thread needs for a block of `size` bytes, besides the window."""
    return table_size(settings, size) + RESERVED_MEMORY + RESERVED_BLOCKS * size


def _wanted(settings: Settings, size: int) -> int:
    """Beyond this a table gains nothing."""
    options = settings.options()
    if "level" in options or options.get("fitted"):
        ratio = LEVELS[options.get("level", 6)].table_ratio
        extra = min(size, BLOCK_START) * max(3 * ratio, 40) + max(size - HUGE_TEXT, 0) * 4
        return size * ratio + extra
    if isinstance(settings, CTSSettings):
        per_node = 20 if settings.paper else 96 if settings.switching else 160
        return size * settings.nodes_per_byte() * per_node
    new_levels: int = (options["fringe_depth"] or options["depth"]) + 1
    return size * 192 * new_levels
