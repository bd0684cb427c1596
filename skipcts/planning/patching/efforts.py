"""How much time each level gives to a patch."""

from typing import NamedTuple

from skipcts.settings.base import Settings
from skipcts.settings.skipmix import SkipMixSettings


class Effort(NamedTuple):
    steps: int  # that the aligner may take for each byte
    calm: int
    quiet_bits: int


QUICK = Effort(steps=30, calm=32, quiet_bits=10)
THOROUGH = Effort(steps=150, calm=255, quiet_bits=12)
LAST_QUICK_LEVEL = 3


def effort_for(settings: Settings) -> Effort:
    if isinstance(settings, SkipMixSettings) and settings.level <= LAST_QUICK_LEVEL:
        return QUICK
    return THOROUGH
