"""Tries a recipe on a sample."""

from skipcts.coding._channels import NativeEncoder
from skipcts.engines._bytecode import ByteCode
from skipcts.engines.alphabets import ALPHABETS
from skipcts.engines.filters import Filter
from skipcts.engines.payload import Planned, encode_payload
from skipcts.engines.recipe import Data, Recipe
from skipcts.planning._codes import fit_code, histogram
from skipcts.planning.spans import Span, windows

TABLE_RATIO = 200  # bytes for each byte of a sample


def coded_size(recipe: Recipe, sample: bytes, room: int) -> int:
    """The size of a real payload, which is the same on every machine. The recipe has one kind."""
    planned = Planned(recipe, min(TABLE_RATIO * len(sample), room), [(0, len(sample), 0)])
    encoder = NativeEncoder(2 * len(sample) + 4096)
    encode_payload(planned, encoder, sample, None)
    payload = encoder.finish()
    return 3 * len(sample) + 4096 if payload is None else len(payload)


def sample_of(data: Data, spans: list[Span], budget: int, unit: int = 1) -> bytes:
    """About `budget` bytes, in two stretches that keep records of `unit` bytes in step."""
    origin, pieces = spans[0][0], []
    for start, end in windows(spans, budget, most=2):
        pieces.append(data[start + (origin - start) % unit : max(end - (end - origin) % unit, 0)])
    return b"".join(pieces) or bytes(data[origin : min(origin + budget, spans[0][1])])


def filtered(data: Data, spans: list[Span], chosen: Filter | None) -> Data:
    """`data` as the model will see it within `spans`."""
    if chosen is None:
        return data
    data = bytearray(data)
    for start, end in spans:
        chosen.apply(data, start, end)
    return data


def code_for(
    data: Data, spans: list[Span], alphabet: int = 0, every_byte: bool = False
) -> ByteCode:
    view = memoryview(data)
    whole = view[slice(*spans[0])] if len(spans) == 1 else b"".join(view[a:b] for a, b in spans)
    return fit_code([count + every_byte for count in histogram(whole)], ALPHABETS[alphabet])
