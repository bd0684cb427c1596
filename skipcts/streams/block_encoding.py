"""Codes one block. The result depends on the arguments alone, so any worker can do it."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from skipcts.coding._channels import NativeEncoder
from skipcts.container.blocks import Block
from skipcts.container.bodies import DISGUISED
from skipcts.container.opened import Layer, extra_memory, preface
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import Plan, Tick, encode_payload, scaled
from skipcts.engines.recipe import engine_number
from skipcts.format.engines import MESSAGE
from skipcts.format.limits import MAX_GROWTH, SHORTEST_CODED
from skipcts.format.segments import RAW, Body
from skipcts.planning import planner
from skipcts.planning.layers import Layers, open_layers
from skipcts.streams.budget import Budget
from skipcts.units import KIB

if TYPE_CHECKING:
    from skipcts.planning.opening.found import Found

LEAST_SAVING = 6  # a payload's two sizes take about this much
LARGEST_TRIED_CLOSED = 8 * KIB  # opening costs some bytes, which a block this small may not repay
LARGEST_TRIED_AS_SAVED = 2 * KIB  # the same for a form, which costs fewer


class Coded(NamedTuple):
    block: Block  # its finished head
    payload: bytes
    opened: Counter[str] | None = None  # the sorts of stream in it that were


def encode_block(
    budget: Budget,
    block: Block,
    body: Body,
    primer: Primer | None,
    streams: Sequence["Found"] = (),
    tick: Tick | None = None,
) -> Coded:
    settings, told = budget.settings, 0

    def tell(count: int) -> None:
        nonlocal told
        told += count
        if tick:
            tick(count)

    # A dictionary has the form that the block has now.
    room = settings.block_size if settings.open and not primer else 0
    layers = open_layers(body, streams, room, lambda: tell(0))
    opened = _encode_opened(budget, block, layers, primer, tell) if layers.each else None
    if opened and block.size > (LARGEST_TRIED_CLOSED if streams else LARGEST_TRIED_AS_SAVED):
        return opened
    closed = _encode_closed(budget, block, body, primer, None if told else tick)
    return opened if opened and len(opened.payload) < len(closed.payload) else closed


def is_message(budget: Budget, primer: Primer, size: int) -> bool:
    return budget.sends_messages and primer.takes_as_message(size)


def _encode_opened(
    budget: Budget, block: Block, layers: Layers, primer: Primer | None, tick: Tick
) -> Coded | None:
    body = layers.each[-1].body
    if (size := len(body.data)) < SHORTEST_CODED:
        return None
    stored = [Layer(len(each.body.data), each.notes) for each in layers.each]
    start = preface(stored)
    plan = planner.plan(
        budget.settings, body, primer.content if primer else b"", layers.claims, block.size
    )
    room = max(block.size - LEAST_SAVING - len(start), 0)
    if (coded := _attempt(block, plan, room, primer, scaled(tick, size, block.size))) is None:
        return None
    payload, table = start + coded.payload, plan.table + extra_memory(block.size, stored)
    head = coded.block._replace(is_opened=True, table=table, payload_size=len(payload))
    return Coded(head, payload, layers.names())


def _encode_closed(
    budget: Budget, block: Block, body: Body, primer: Primer | None, tick: Tick | None
) -> Coded:
    if primer and is_message(budget, primer, block.size) and not body.copies:
        if len(payload := primer.encode(body.data)) + 3 < block.size:
            # No decoder needs this table size. It is for `info`, which has no dictionary to ask.
            table = primer.memory() + primer.message_memory(block.size)
            head = block._replace(engine=MESSAGE, table=table, payload_size=len(payload))
            return Coded(head._replace(uses_dictionary=True), payload)
    elif block.size >= SHORTEST_CODED:
        plan = planner.plan(budget.settings, body, primer.content if primer else b"")
        if any(segment.type != RAW for segment in plan.segments):
            if coded := _attempt(block, plan, block.size - LEAST_SAVING, primer, tick):
                return coded
            tick = None  # it has been told of these bytes
    if body.copies:
        coded = _attempt(block, planner.unmodelled(body), block.size + MAX_GROWTH, primer, tick)
        assert coded, "each copy saves more than it costs"
        return coded
    if tick:
        tick(block.size)
    return Coded(block, body.data.translate(DISGUISED))


def _attempt(
    block: Block, plan: Plan, room: int, primer: Primer | None, tick: Tick | None
) -> Coded | None:
    encoder = NativeEncoder(room)
    encode_payload(plan, encoder, primer is not None, tick)
    if (payload := encoder.finish()) is None:
        return None
    engine, table = engine_number(plan.recipe), plan.table
    head = block._replace(engine=engine, table=table, payload_size=len(payload))
    return Coded(head._replace(uses_dictionary=primer is not None), payload)
