"""The notes of a patch: its sources, its echoes, and how those differ from the old version."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from skipcts.coding._channels import Channel
from skipcts.format.fields import RecipeFields
from skipcts.format.segments import Data
from skipcts.patches._differences import Differences
from skipcts.patches.echoes import Echo, transfer_echoes
from skipcts.patches.old import Old
from skipcts.patches.sources import Source, SourceNotes
from skipcts.transforms._notes import Notes
from skipcts.transforms.closing import StepNotes

SHORTEST_PLACE = 64  # a shorter echo is often a chance likeness, so no address follows it
MOST_CALM, MOST_QUIET_BITS, MOST_ORIGIN = 255, 31, 2**32 - 1


class Pace(NamedTuple):
    """How soon the model of differences stops looking closely. See `Differences`."""

    calm: int = 0
    quiet_bits: int = 0


class Patch(NamedTuple):
    echoes: Sequence[Echo] = ()
    sources: Sequence[Source] = ()
    origin: int = 0  # of the block in its file, modulo 2^32
    pace: Pace = Pace()


def transfer_patch(channel: Channel, size: int, room: int, given: Patch) -> Patch:
    """Write or read that of a block of `size` bytes, whose sources take `room`."""
    fields = RecipeFields(channel)
    calm = fields.number("calm", given.pace.calm, 0, MOST_CALM)
    quiet_bits = fields.number("quiet", given.pace.quiet_bits, 0, MOST_QUIET_BITS)
    origin = fields.any_size("origin", given.origin, MOST_ORIGIN)
    sources = SourceNotes(StepNotes(Notes(channel)), room).transfer(given.sources) if room else []
    echoes = transfer_echoes(Notes(channel), size, given.echoes)
    return Patch(echoes, sources, origin, Pace(calm, quiet_bits))


def code_differences(
    channel: Channel, patch: Patch, old: Old, block: Data, tick: Callable[[int], None]
) -> None:
    """Code the echoed bytes of `block`, until the channel is exhausted."""
    places = [echo for echo in patch.echoes if echo.end - echo.start >= SHORTEST_PLACE]
    places.sort(key=lambda echo: echo.source)
    calm, quiet = patch.pace.calm, 1 << patch.pace.quiet_bits
    differences = Differences(channel, block, places, old.size(), patch.origin, calm, quiet)
    for echo in patch.echoes:
        source = old.view(echo.source, echo.source_end())
        differences.code(echo.start, echo.source, source)
        if channel.exhausted:
            return
        tick(len(source))
