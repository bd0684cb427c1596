"""Takes an engine through its block a byte at a time, and notes what each costs."""

from array import array
from itertools import repeat

from skipcts.coding._channels import Meter, NativeDecoder
from skipcts.engines._walk import CHECK_SIZE, Walk
from skipcts.engines.payload import Tick, slice_of
from skipcts.engines.recipe import Recipe
from skipcts.format.segments import RAW

TICK_BYTES = 4096


def costs_of(
    walk: Walk, recipe: Recipe, channel: Meter | NativeDecoder, tick: Tick | None = None
) -> "array[float]":
    """The bits of each byte after any priming.

    The bytes of a segment share the cost of its head, which for a copy is all. The first head is
    taken for a part of the recipe, and checks are not counted.
    """
    engine, costs, told = walk.engine, array("d"), 0
    while walk.position < walk.start:
        walk.advance(min(slice_of(recipe), walk.start - walk.position))
    engine.start_accounting()
    while (start := walk.position) < engine.size:
        before = channel.bits
        walk.advance(0)
        _, end, type, _ = walk.segment
        share = (channel.bits - before) / (end - start) if costs else 0.0
        if type > RAW:
            walk.advance(end - start)
            costs.extend(repeat(share, end - start))
        while (start := walk.position) < end:
            before, verified = channel.bits, walk.verified
            walk.advance(1)
            spent = channel.bits - before - (0 if walk.verified == verified else CHECK_SIZE)
            if walk.position == start + 1:
                costs.append(share + spent)
            else:  # it has coded a whole stretch, in which the coder's rounding cost a little
                own = engine.costs(start, walk.position)
                rounding = spent / (sum(own) or 1)
                costs.extend(share + rounding * each for each in own)
            if tick and len(costs) - told >= TICK_BYTES:
                tick(len(costs) - told)
                told = len(costs)
    return costs
