"""Lays each block of a stream against the dictionary, before any of its streams are opened."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from skipcts.dictionaries.primer import Primer
from skipcts.format.limits import MAX_BLOCK_SIZE
from skipcts.format.segments import Range
from skipcts.patches.echoes import Echo, most_echoes
from skipcts.patches.patch import Pace, Patch
from skipcts.planning import memory
from skipcts.planning.patching._aligner import Aligner
from skipcts.planning.patching._index import Index
from skipcts.planning.patching.chains import worth_keeping
from skipcts.planning.patching.efforts import effort_for
from skipcts.planning.spans import Copy, Span, at_least, uncovered, without
from skipcts.settings.base import Settings
from skipcts.units import MIB

if TYPE_CHECKING:
    from skipcts.planning.opening.found import Found
    from skipcts.planning.patching.old_streams import Piece

SHORTEST_ECHO = 8  # of one that is left when part is cut away
SPARE_BYTES = 16  # a stream counts as unchanged if echoes hold all but so many of its bytes
# Old streams may open to this many times what the block's do, and this much more.
SOURCE_RATIO, SPARE_SOURCE_ROOM = 4, 4 * MIB
SOURCE_MEMORY = 6  # for each of their bytes, with an index of them
OLD_CUTS = 4  # a long old stream is cut into pieces, so many of which fill the room

_INDEXES: WeakKeyDictionary[Primer, Index] = WeakKeyDictionary()


class Echoed(NamedTuple):
    patch: Patch  # with every source that may be of use
    streams: Sequence["Found"]  # those that changed, which no echo reaches into


class EchoFinder:
    """The dictionary is indexed when a block first needs that, once for all who use it."""

    def __init__(self, settings: Settings, primer: Primer) -> None:
        self._settings, self._primer = settings, primer
        self._pieces: list[Piece] | None = None

    def find(self, block: bytes, offset: int, streams: Sequence["Found"]) -> Echoed:
        """For the block at `offset`."""
        if self._primer not in _INDEXES:
            _INDEXES[self._primer] = Index(self._primer.content)
        echoes = echoes_in(self._settings, _INDEXES[self._primer], block, [Span(0, len(block))])
        streams = _changed(streams, echoes)
        echoes = echoes_outside(echoes, streams)
        effort = effort_for(self._settings)
        patch = Patch(echoes, (), offset % 2**32, Pace(effort.calm, effort.quiet_bits))
        if not streams:
            return Echoed(patch, streams)
        from skipcts.planning.patching.old_streams import nearest

        longest = max(echoes, key=lambda echo: echo.end - echo.start, default=Echo(0, 0, offset))
        middle = (streams[0].start + streams[-1].end) // 2 + longest.offset()
        used = sorted(Span(echo.source, echo.source_end()) for echo in echoes)
        room = SOURCE_RATIO * sum(each.size for each in streams) + SPARE_SOURCE_ROOM
        room = min(room, source_room(self._settings))
        sources = nearest(_changed(self._old_pieces(), used), middle, room)
        return Echoed(patch._replace(sources=sources), streams)

    def _old_pieces(self) -> list["Piece"]:
        from skipcts.planning.patching.old_streams import pieces_of

        if self._pieces is None:
            size = source_room(self._settings) // OLD_CUTS
            self._pieces = pieces_of(self._primer.content, size)
        return self._pieces


def source_room(settings: Settings) -> int:
    """The most that the contents of a block's sources may take."""
    wanted = 2 * settings.block_size + MIB
    return min(wanted, settings.table_room() // SOURCE_MEMORY, MAX_BLOCK_SIZE)


def echoes_in(
    settings: Settings, index: Index, data: bytes, spans: Iterable[Range], taken: int = 0
) -> list[Echo]:
    """Those within the spans, for a block that has `taken` echoes already."""
    most = min(most_echoes(len(data)) // 2, memory.most_copies(settings)) - taken
    aligner = Aligner(index, data, most, effort_for(settings).steps)
    for span in spans:
        aligner.align(span.start, span.end)
    return worth_keeping([Echo(*each) for each in aligner.found()], data, index)


def echoes_outside(echoes: Sequence[Echo], holes: Sequence[Range]) -> list[Echo]:
    if not holes:
        return list(echoes)
    copies = (Copy(echo.start, echo.end, echo.offset()) for echo in echoes)
    parts = at_least(SHORTEST_ECHO, without(copies, holes))
    return [Echo(start, end, start + offset) for start, end, offset in parts]


Stream = TypeVar("Stream", "Found", "Piece")


def _changed(streams: Sequence[Stream], echoed: Sequence[Range]) -> list[Stream]:
    pairs = zip(streams, uncovered(streams, echoed), strict=True)
    return [stream for stream, left in pairs if left > SPARE_BYTES]
