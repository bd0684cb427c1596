"""Settings of the skipmix compressor. planning/fit/levels.py says what each level does."""

from typing import ClassVar

from skipcts.settings.base import Settings
from skipcts.settings.options import Number, Option
from skipcts.units import MIB

DEFAULT_LEVEL = 6
# By level: the smallest block for the page engine. In a smaller one it would save little time, and
# lose more to its slower learning.
SMALLEST_ON_PAGES = dict.fromkeys(range(1, 6), MIB) | {6: 4 * MIB}
# By level: the default memory besides the window, in MiB, and a rough time a byte.
MEMORY = dict.fromkeys(range(1, 7), 248) | {7: 512, 8: 1024, 9: 1500}
NANOSECONDS = {1: 100, 2: 120, 3: 170, 4: 220, 5: 280, 6: 700, 7: 1400, 8: 1800, 9: 3000}


class SkipMixSettings(Settings):
    name = "skipmix"
    schema: ClassVar[dict[str, Option]] = {"level": Number(1, 9)}

    level: int

    def default(self, option: str) -> object:
        return DEFAULT_LEVEL

    def planner(self, size: int) -> str:
        if self.level in SMALLEST_ON_PAGES and size >= SMALLEST_ON_PAGES[self.level]:
            return "pages"
        return "skipmix"

    def default_memory(self) -> int:
        return MEMORY[self.level] * MIB

    def default_block_size(self) -> int:
        return 16 * MIB if self.level <= DEFAULT_LEVEL else 32 * MIB

    def seconds_per_byte(self) -> float:
        return NANOSECONDS[self.level] * 1e-9
