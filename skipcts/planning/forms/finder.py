"""Decides which ranges of a block are turned into their plain forms."""

from collections.abc import Iterator, Sequence

from skipcts.format.segments import Body
from skipcts.planning.forms.text import Text, find_texts
from skipcts.planning.labels import Array, Claim
from skipcts.planning.opening.found import Found
from skipcts.planning.spans import Span, at_least, total, without
from skipcts.planning.survey.guesses import files_in, guess_arrays, with_row
from skipcts.planning.survey.headers import SHORTEST_ARRAY, hinted_arrays
from skipcts.planning.survey.regions import looks_like_words
from skipcts.transforms import forms
from skipcts.transforms.filters import FLOATING, Ranks
from skipcts.transforms.numbers import Step
from skipcts.units import KIB

LEAST_SHARE = 64  # less than this part of a block is not worth a layer, or a search for an array
SHORTEST_AMONG_MANY = 16 * KIB
SMALLEST_PICTURE = 32 * KIB
LONGEST_PIECE = forms.LONGEST_TEXT // 2  # UTF-8 is at most half as long again


def find_forms(body: Body, known: Sequence[Claim], room: int) -> list[Found]:
    """In order. None of them touches a copy or a `known` array, or grows the block past `room`."""
    data = body.data
    taken = [Span(copy.start, copy.end) for copy in body.outside_copies()]
    taken = sorted(taken + [Span(claim.start, claim.end) for claim in known])
    free = list(without([Span(0, len(data))], taken))
    hinted = _apart_from(taken, hinted_arrays(data))
    shortest = max(len(data) // LEAST_SHARE, SHORTEST_ARRAY)
    found: list[Found] = []
    for claim in at_least(max(shortest, min(len(data) // 2, SHORTEST_AMONG_MANY)), hinted):
        found += _forms_of(data, Span(claim.start, claim.end), [claim], is_told=True)
    for span in at_least(shortest, without(without(files_in(data), taken), hinted)):
        if not looks_like_words(data, span):
            guesses = guess_arrays(data, span, rough_floats=True)
            found += _forms_of(data, span, guesses, is_told=False)
    found.sort(key=lambda each: each.start)
    rest = without(without(free, hinted), found)
    texts = [text for span in rest for text in find_texts(data, span)]
    if LEAST_SHARE * total(texts) >= len(data):
        pieces = [piece for text in texts for piece in _pieces(data, text)]
        if len(data) + sum(piece.size - (piece.end - piece.start) for piece in pieces) <= room:
            found += pieces
    return sorted(found, key=lambda each: each.start)


def _apart_from(taken: list[Span], claims: list[Claim]) -> list[Claim]:
    """Those that touch nothing that is taken, nor an earlier one."""
    kept: list[Claim] = []
    for claim in claims:
        if not (kept and claim.start < kept[-1].end):
            kept.append(claim)
    whole = set(without(kept, taken))
    return [claim for claim in kept if claim in whole]


def _pieces(data: bytes, text: Text) -> Iterator[Found]:
    """Damage within a step loses all of it, so a long text is several."""
    numbers, name = (text.encoding, text.line_end), text.name()
    for start in range(text.start, text.end, LONGEST_PIECE):
        end = min(start + LONGEST_PIECE, text.end)
        size = len(forms.text(data[start:end], numbers, opening=True))
        yield Found(start, end, Step.TEXT, size, name=name, numbers=numbers)
        name = ""


def _forms_of(data: bytes, file: Span, readings: Sequence[Claim], is_told: bool) -> list[Found]:
    """At most one, for the likeliest readings of one array. Only a header has told of its rows."""
    for claim in readings:
        if claim.array.ranks.form == FLOATING and (found := _counts(data, claim)):
            return [found]
    for claim in readings[:1]:
        ranks, channels, _ = claim.array
        if file.end - file.start < SMALLEST_PICTURE or (channels > 1 and ranks.width > 1):
            break
        if found := _picture(data, claim if is_told else with_row(data, claim)[0], file):
            return [found]
    return []


def _counts(data: bytes, claim: Claim) -> Found | None:
    from skipcts.planning.forms.grids import grid_of

    start, end, array = claim
    count = (end - start) // array.ranks.width
    end = start + count * array.ranks.width
    if not (grid := grid_of(data, Claim(start, end, array))):
        return None
    return Found(
        start,
        end,
        Step.COUNTS,
        count * grid.count_width,
        name="scaled array",
        numbers=grid.numbers(),
        array=array._replace(ranks=Ranks(grid.count_width)),
    )


def _picture(data: bytes, claim: Claim, file: Span) -> Found | None:
    from skipcts.planning.forms.pictures import padded_rows, planes_of

    ranks, channels, row = claim.array
    if planes := planes_of(data, claim, file):
        start, row = planes.start, planes.row
        size, numbers = planes.channels * planes.size, (ranks.width, planes.channels)
        array = Array(ranks, planes.channels, row * planes.channels)
        return Found(
            start, start + size, Step.PLANES, size, (), "planar picture", numbers, array=array
        )
    if starts := padded_rows(data, claim):
        size, pad = len(starts) * row, row % channels
        array, numbers = Array(ranks, channels, row - pad), (row - pad, pad)
        end = starts[0] + size
        return Found(starts[0], end, Step.PADDING, size, (), "padded picture", numbers, array=array)
    return None
