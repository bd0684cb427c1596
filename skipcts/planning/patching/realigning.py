"""Finds where the opened streams of a block echo those of the old version."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from skipcts.format.segments import Range
from skipcts.patches.echoes import Echo
from skipcts.patches.old import Old
from skipcts.patches.patch import Patch
from skipcts.patches.sources import Source, SourceOpener
from skipcts.planning.patching._index import Index
from skipcts.planning.patching.finder import echoes_in, source_room
from skipcts.planning.spans import Span, without
from skipcts.settings.base import Settings
from skipcts.transforms.closing import moved

if TYPE_CHECKING:
    from skipcts.planning.opening.opener import Opened


class Realigned(NamedTuple):
    patch: Patch  # with just the sources that its echoes use
    old: Old
    room: int = 0  # that those take


class OpenSource(NamedTuple):
    source: Source
    data: bytes
    room: int


def realign(
    settings: Settings, patch: Patch, content: bytes, opened: "Opened", pause: Callable[[], None]
) -> Realigned:
    """`patch` is that of the block as it was."""
    echoes = moved(patch.echoes, opened.shifts)
    sources = list(_opened(content, patch.sources, SourceOpener(source_room(settings), pause)))
    data, taken = opened.body.data, list[Range](echoes)
    taken += opened.body.outside_copies()
    taken.sort(key=lambda each: each.start)
    index = Index(b"".join(each.data for each in sources))
    found = echoes_in(settings, index, data, without([Span(0, len(data))], taken), len(echoes))
    del index
    used, found = _only_used(sources, found, len(content))
    patch = patch._replace(echoes=sorted(echoes + found), sources=[each.source for each in used])
    old = Old(content, b"".join(each.data for each in used))
    return Realigned(patch, old, sum(each.room for each in used))


def _opened(
    content: bytes, sources: Sequence[Source], opener: SourceOpener
) -> Iterator[OpenSource]:
    for source in sources:
        room = opener.room
        try:
            data = opener.open(content, source)
        except ValueError:
            opener.room = room
        else:
            yield OpenSource(source, data, room - opener.room)


def _only_used(
    sources: list[OpenSource], echoes: list[Echo], first: int
) -> tuple[list[OpenSource], list[Echo]]:
    """The sources that the echoes use, and the echoes once those lie end to end from `first`."""
    starts = [0, *accumulate(len(each.data) for each in sources)]

    def number_at(place: int) -> int:
        return bisect_right(starts, place) - 1

    numbers = set[int]()
    for echo in echoes:
        numbers.update(range(number_at(echo.source), number_at(echo.source_end() - 1) + 1))
    distances = {}
    for number in sorted(numbers):
        distances[number] = first - starts[number]
        first += len(sources[number].data)
    echoes = [
        each._replace(source=each.source + distances[number_at(each.source)]) for each in echoes
    ]
    return [sources[number] for number in distances], echoes
