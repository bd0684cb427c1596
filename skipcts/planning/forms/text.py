"""Finds text that is not UTF-8, or whose lines end in neither LF nor CRLF."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from skipcts.planning.forms._wide import wide_texts
from skipcts.planning.spans import Span, without
from skipcts.planning.survey.regions import CHUNK, looks_like_text
from skipcts.transforms.forms import ENCODINGS, LINE_ENDS
from skipcts.units import KIB

SHORTEST_TEXT = 128
PROBE = 4 * KIB
CONTROLS = bytes(range(32))
LINE_END_NAMES = ("LF", "CR", "NEL", "LS")
LEAP = 24
FEWEST_LINES = 2  # in a probe
DOMINANCE = 4  # another line end must be this many times as common as LF


class Text(NamedTuple):
    start: int
    end: int
    encoding: int
    line_end: int

    def name(self) -> str:
        if self.encoding:
            return f"{ENCODINGS[self.encoding][:6].upper()} text"
        return f"{LINE_END_NAMES[self.line_end]} text"


def find_texts(data: bytes, span: Span) -> list[Text]:
    wide = []
    for start, end, width, big_endian in wide_texts(data, *span):
        if end - start >= SHORTEST_TEXT:
            encoding = f"utf-{8 * width}-{'be' if big_endian else 'le'}"
            probe = data[start : min(end, start + width * PROBE)].decode(encoding, "replace")
            if _has_leaps(probe):
                wide.append(Text(start, end, ENCODINGS.index(encoding), _line_end(probe.encode())))
    narrow = [text for rest in without([span], wide) for text in _narrow_texts(data, rest)]
    return sorted(wide + narrow)


def _has_leaps(probe: str) -> bool:
    """A smooth series of small numbers can pass for characters, but it has no words or lines."""
    return any(abs(ord(one) - ord(other)) >= LEAP for one, other in pairwise(probe))


def _line_end(probe: bytes) -> int:
    feeds = probe.count(b"\n")
    for number, end in enumerate(LINE_ENDS):
        if number and end[-1] in probe and probe.count(end) >= FEWEST_LINES + DOMINANCE * feeds:
            return number
    return 0


def _has_letters(probe: bytes) -> bool:
    """The dark parts of a picture have many of the bytes that end lines."""
    return 2 * len(probe.translate(None, CONTROLS)) > len(probe)


def _narrow_texts(data: bytes, span: Span) -> Iterator[Text]:
    """Chunks are probed at their starts. A text reaches out from those to the nearest LF."""
    done, first, line_end = span.start, span.start, 0
    for at in [*range(span.start, span.end, CHUNK), span.end]:
        probe = data[at : min(at + PROBE, span.end)]
        found = _line_end(probe)
        if found and not (looks_like_text(probe) and _has_letters(probe)):
            found = 0
        if found == line_end:
            continue
        if line_end:
            start = max(first - CHUNK, done)
            start = max(data.rfind(b"\n", start, first) + 1, start)
            feed = data.find(b"\n", max(at - CHUNK + PROBE, first), at)
            done = feed if feed >= 0 and at < span.end else at
            yield Text(start, done, 0, line_end)
        first, line_end = at, found
