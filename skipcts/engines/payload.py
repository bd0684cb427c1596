"""Runs an engine over one block, through any channel."""

from array import array
from collections.abc import Callable, Sequence
from typing import NamedTuple

from skipcts.coding._channels import Channel, NativeDecoder
from skipcts.engines._segments import SegmentWalk, Walk
from skipcts.engines.fields import RecipeFields
from skipcts.engines.filters import REACH, Segment, run_filters
from skipcts.engines.recipe import Data, Recipe, recipe_class
from skipcts.errors import SkipCTSError
from skipcts.units import KIB, MIB

# Told how many more bytes are done. It may raise to abandon the block.
Tick = Callable[[int], None]

# Native code visits about this many contexts at a time, so that signals are handled promptly. Each
# such slice of priming resumes the engine, which a curve can tell, so this is part of the format.
SLICE_WORK = 250_000
# Below this a payload and its two sizes cannot be smaller than the bytes themselves.
SHORTEST_CODED = 12
# Priming takes time, so a block may have this many bytes of it for each of its own.
PRIMING_RATIO, LEAST_PRIMED, MOST_PRIMED = 64, 256 * KIB, MIB


def most_primed(size: int) -> int:
    """The most bytes of a dictionary that an engine may learn before it codes `size` bytes."""
    return min(max(PRIMING_RATIO * size, LEAST_PRIMED), MOST_PRIMED)


class Planned(NamedTuple):
    """All that the encoder decided about a block."""

    recipe: Recipe
    table: int
    segments: Sequence[Segment]
    primed: int = 0  # the bytes at the end of the dictionary that the engine learns first


class Body(NamedTuple):
    """A block with zeros where it copies from outside itself, and those copies."""

    data: bytes
    copies: bytes = b""  # four 32-bit numbers each: type, start, end and distance


def pack_copies(copies: Sequence[tuple[int, int, int, int]]) -> bytes:
    return array("I", [number for copy in copies for number in copy]).tobytes()


def start_encoding(planned: Planned, channel: Channel, data: Data, content: bytes | None) -> Walk:
    """Write the recipe. `data` starts with the primed bytes of the dictionary's `content`."""
    fields = RecipeFields(channel)
    if content is not None:
        fields.any_size("primed size", planned.primed, MOST_PRIMED)
    type(planned.recipe).transfer(fields, planned.recipe)
    if any(each is not None for each in planned.recipe.filters()):
        data = bytearray(data)
        run_filters(planned.recipe.filters(), data, planned.primed, planned.segments)
    engine = planned.recipe.engine(channel, data, planned.table)
    return SegmentWalk(engine, planned.segments, planned.primed)


def encode_payload(
    planned: Planned, channel: Channel, data: Data, content: bytes | None, tick: Tick | None = None
) -> None:
    """Code `data` until it ends or the channel is exhausted."""
    walk = start_encoding(planned, channel, data, content)
    finish_walk(walk, channel, planned.recipe, tick)


def decode_payload(
    engine: int,
    table: int,
    channel: Channel,
    size: int,
    content: bytes | None,
    tick: Tick | None = None,
) -> Body:
    """The body that a payload stands for, or its start if the channel is exhausted.

    Only a checksum can tell if it is right.
    """
    fields, data = RecipeFields(channel), bytearray(size)
    if content is not None:
        primed = fields.any_size("primed size", 0, min(len(content), most_primed(size)))
        data[:0] = content[len(content) - primed :]
    recipe, start = recipe_class(engine).transfer(fields, None), len(data) - size
    if start and (size < SHORTEST_CODED or not recipe.may_be_primed()):
        raise SkipCTSError("it asks for priming that no encoder would")
    walk = SegmentWalk(recipe.engine(channel, data, table), (), start)
    finish_walk(walk, channel, recipe, tick)
    end = walk.position - channel.exhausted  # the last byte had to guess at missing words
    if any(each is not None for each in recipe.filters()):
        run_filters(recipe.filters(), data, start, walk, undo=True)
        end -= REACH * channel.exhausted
    return Body(bytes(memoryview(data)[start : max(end, start)]), walk.far_copies())


def finish_walk(walk: Walk, channel: Channel, recipe: Recipe, tick: Tick | None) -> None:
    step, size, done = max(SLICE_WORK // recipe.work(), 1), walk.engine.size, walk.start
    while not channel.exhausted and walk.position < size:
        walk.advance(step)
        if tick:
            tick(max(walk.position - done, 0))
        done = max(walk.position, done)
    if tick:
        tick(size - done)


def require_whole(channel: NativeDecoder) -> None:
    if channel.exhausted:
        raise SkipCTSError("its payload runs out early")
