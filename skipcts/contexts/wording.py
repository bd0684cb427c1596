"""Says what a pattern looks at, to someone who has read nothing else."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from skipcts.contexts.patterns import Pattern, masks_of
from skipcts.contexts.patterns import Variable as V

# For the variables that are hashes.
WHOLES = {
    V.WORD: "this word so far",
    V.LAST_WORD: "the last word",
    V.EARLIER_WORD: "the word before last",
    V.LINK_1: "this cell so far, with the cells that best predict its column",
    V.LINK_2: "this cell so far, with the cells that second best predict its column",
    V.LINK_3: "this cell so far, with the cells that third best predict its column",
    V.SO_FAR: "the size of this number",
    V.LAST_SAMPLE: "the last number",
}
# For those whose bytes each mean something else. The last name serves for any further bytes.
BYTES = {
    V.LINE: [
        "the place in the line",
        "the character above",
        "the character above and to the right",
        *["how this line starts"] * 2,
        "how the last line started",
    ],
    V.FIELD: [
        "the number of the field",
        "the place in the field",
        "the same place in the last line's field",
    ],
    V.MATCHES: ["the byte that an earlier repeat predicts", "how long that repeat is"],
    V.TREND: ["the trend of the records above"],
    V.LINES: [
        "the line's place in its group of four",
        "whether the line two above ends here",
        "the character two lines above",
        "the place in the line",
    ],
    V.CELL: ["the table's column", "this cell so far"],
    V.SAMPLE: [
        "the channel",
        "the predicted number",
        "how sure that prediction is",
        "how far the last prediction missed",
    ],
}
AFTER = {V.AFTER_1: "the last byte", V.AFTER_2: "the last 2 bytes", V.AFTER_3: "the last 3 bytes"}


class Window(NamedTuple):
    """A variable of earlier bytes."""

    first: int  # how far back its lowest byte is
    step: int


def describe(pattern: Pattern, stride: int, far: int) -> str:
    windows = {
        V.RECENT: Window(1, 1),
        V.OLDER: Window(9, 1),
        V.ABOVE: Window(stride + 4, -1),
        V.ABOVE_2: Window(2 * stride + 4, -1),
        V.ABOVE_3: Window(3 * stride + 4, -1),
        V.FAR: Window(far + 4, -1),
    }
    bits_back: dict[int, int] = defaultdict(int)
    names: list[str] = []
    for number, mask in masks_of(pattern).items():
        if window := windows.get(V(number)):
            for place, bits in enumerate(mask.to_bytes(8, "little")):
                bits_back[window.first + window.step * place] |= bits
        elif number == V.PHASE:
            period = stride if mask & 0xFFFF else far if mask & 0xFFFF0000 else (mask >> 32) + 1
            names.append(f"the place in a record of {period} bytes")
        else:
            names += _names(V(number), mask)
    return "; ".join(dict.fromkeys([*_earlier_bytes(bits_back), *names])) or "nothing"


def _names(variable: V, mask: int) -> list[str]:
    places = [place for place, bits in enumerate(mask.to_bytes(8, "little")) if bits]
    count = max(places, default=0) + 1
    if variable in WHOLES:
        return [WHOLES[variable]]
    if variable in BYTES:
        return [BYTES[variable][min(place, len(BYTES[variable]) - 1)] for place in places]
    if variable in AFTER:
        return [f"what followed {AFTER[variable]} the {_last(min(count, 4), 'time')}"]
    if variable == V.NESTING:
        return [f"the {_last((count + 1) // 2, 'open bracket')}"]
    return [f"the {_last(count, 'sort')} of character (such as letter, digit or comma)"]


def _last(count: int, noun: str) -> str:
    return f"last {noun}" if count == 1 else f"last {count} {noun}s"


def _earlier_bytes(bits_back: dict[int, int]) -> Iterator[str]:
    distances = sorted(distance for distance, bits in bits_back.items() if bits and distance > 0)
    if whole := [distance for distance in distances if bits_back[distance] == 0xFF]:
        yield _at(whole)
    if partial := [distance for distance in distances if bits_back[distance] != 0xFF]:
        yield f"some bits of {_at(partial)}"


def _at(distances: Sequence[int]) -> str:
    *nearer, furthest = distances
    if furthest == len(distances):
        return f"the {_last(furthest, 'byte')}"
    if not nearer:
        return f"the byte {furthest} back"
    return f"the bytes {', '.join(map(str, nearer))} and {furthest} back"
