"""Tries a recipe on a sample."""

from skipcts.coding._channels import NativeEncoder
from skipcts.engines.payload import Plan, encode_payload
from skipcts.engines.recipe import Recipe
from skipcts.format.segments import Segment

TABLE_RATIO = 200  # bytes for each byte of a sample


def coded_size(recipe: Recipe, sample: bytes, room: int) -> int:
    """The size of a real payload, which is the same on every machine. The recipe has one kind."""
    table = min(TABLE_RATIO * len(sample), room)
    encoder = NativeEncoder(2 * len(sample) + 4096)
    encode_payload(Plan(recipe, table, [Segment(0, len(sample), type=0)], sample), encoder)
    payload = encoder.finish()
    return 3 * len(sample) + 4096 if payload is None else len(payload)
