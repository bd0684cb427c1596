"""Runs an engine over one block, through any channel."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from typing import NamedTuple

from skipcts.coding._channels import Channel, NativeDecoder
from skipcts.engines._engine import Engine
from skipcts.engines._walk import SegmentWalk, Walk
from skipcts.engines.recipe import Recipe, engine_number, recipe_class
from skipcts.errors import SkipCTSError
from skipcts.format.engines import ENGINES
from skipcts.format.fields import RecipeFields
from skipcts.format.limits import MOST_PRIMED, most_primed
from skipcts.format.segments import Body, Data, Segment
from skipcts.transforms.filters import REACH, run_filters

# Told how many more bytes are done. It may raise to abandon the block.
Tick = Callable[[int], None]

# Native code visits about this many contexts at a time, so that signals are handled promptly. Each
# such slice of priming resumes the engine, which a curve can tell, so this is part of the format.
SLICE_WORK = 250_000


class Plan(NamedTuple):
    """All that the encoder decided about a block."""

    recipe: Recipe
    table: int  # the bytes of the engine's tables
    segments: Sequence[Segment]  # of `data`, from `primed` on
    data: bytes  # the engine's buffer: the primed bytes, then the block's body
    primed: int = 0  # the bytes from the end of the dictionary that the engine learns first


class Payload(NamedTuple):
    """One that is to be decoded, and what its block declares of it."""

    engine: int
    table: int
    data: bytes
    size: int  # of the bytes that it stands for
    is_cut: bool = False  # whether `data` may be only its start
    only_verified: bool = False  # see `decode_payload`


def scaled(tick: Tick, size: int, told_size: int) -> Tick:
    """A Tick for `size` bytes, which tells `tick` of `told_size` in all."""
    done = 0

    def tell(count: int) -> None:
        nonlocal done
        before, done = done, done + count
        tick(done * told_size // size - before * told_size // size)

    return tell


def _engine_for(recipe: Recipe, channel: Channel, data: Data, table: int) -> Engine:
    engine = recipe.engine(channel, data, table)
    engine.has_checks = ENGINES[engine_number(recipe)].has_checks
    return engine


def start_encoding(plan: Plan, channel: Channel, has_dictionary: bool = False) -> Walk:
    """Write the recipe, and return the walk that will code the segments."""
    fields, recipe = RecipeFields(channel), plan.recipe
    if has_dictionary:
        fields.any_size("primed size", plan.primed, MOST_PRIMED)
    type(recipe).transfer(fields, recipe)
    data: Data = plan.data
    if recipe.has_filters():
        data = bytearray(data)
        run_filters(recipe.filters(), data, plan.segments)
    return SegmentWalk(_engine_for(recipe, channel, data, plan.table), plan.segments, plan.primed)


def encode_payload(
    plan: Plan, channel: Channel, has_dictionary: bool = False, tick: Tick | None = None
) -> None:
    """Code the block until it ends or the channel is exhausted."""
    finish_walk(start_encoding(plan, channel, has_dictionary), channel, plan.recipe, tick)


class PayloadReading:
    """Reads the recipe. The caller then advances the `walk` that decodes the segments."""

    def __init__(
        self, engine: int, table: int, channel: Channel, size: int, content: bytes | None
    ) -> None:
        fields, data, primed = RecipeFields(channel), bytearray(size), 0
        if content is not None:
            primed = fields.any_size("primed size", 0, min(len(content), most_primed(size)))
            data[:0] = content[len(content) - primed :]
        self.recipe = recipe_class(engine).transfer(fields, None)
        if primed and not self.recipe.may_be_primed():
            raise SkipCTSError("it asks for priming that no encoder would")
        self.walk = SegmentWalk(_engine_for(self.recipe, channel, data, table), (), primed)
        self._channel, self._data = channel, data

    def body(self, only_verified: bool = False) -> Body:
        """As far as the walk has come."""
        walk, data = self.walk, self._data
        end = walk.verified if only_verified else walk.position
        if self._channel.exhausted and not only_verified:
            end -= 1  # the last byte had to guess at missing words
        if self.recipe.has_filters():
            run_filters(self.recipe.filters(), data, walk, undo=True)
            if end < len(data):
                end -= REACH
        decoded = memoryview(data)[walk.start : max(end, walk.start)]
        return Body(bytes(decoded), walk.outside_copies(end))


def decode_payload(
    engine: int,
    table: int,
    channel: Channel,
    size: int,
    content: bytes | None,
    tick: Tick | None = None,
    only_verified: bool = False,
) -> Body:
    """The `size` bytes that a payload stands for, or their start if the channel is exhausted.

    `content` is the dictionary's. Only a checksum can tell if the result is right. With
    `only_verified` it is just the start that the payload's own checks vouch for.
    """
    reading = PayloadReading(engine, table, channel, size, content)
    with suppress(SkipCTSError) if only_verified else nullcontext():
        finish_walk(reading.walk, channel, reading.recipe, tick)
    return reading.body(only_verified)


def read_payload(payload: Payload, content: bytes | None, tick: Tick | None) -> Body:
    """The same from stored bytes, which must not run out unless they are cut."""
    engine, table, data, size, is_cut, only_verified = payload
    channel = NativeDecoder(data, is_cut)
    body = decode_payload(engine, table, channel, size, content, tick, only_verified)
    if not is_cut:
        require_whole(channel)
    return body


def slice_of(recipe: Recipe) -> int:
    """The bytes for one native call."""
    return max(SLICE_WORK // recipe.work(), 1)


def finish_walk(walk: Walk, channel: Channel, recipe: Recipe, tick: Tick | None) -> None:
    step, size, done = slice_of(recipe), walk.engine.size, walk.start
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
