"""Codes one block. The result depends on the arguments alone, so any worker can do it."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from skipcts.container.blocks import Block
from skipcts.container.bodies import DISGUISED
from skipcts.container.opened import Layer, extra_memory, preface
from skipcts.dictionaries.primer import Primer
from skipcts.engines.payload import Tick, scaled
from skipcts.format.engines import MESSAGE
from skipcts.format.limits import SHORTEST_CODED
from skipcts.format.segments import RAW, Body
from skipcts.planning import planner
from skipcts.planning.layers import Layers, open_layers
from skipcts.streams.budget import Budget
from skipcts.streams.payloads import Written, write_patch, write_plan, write_unmodelled
from skipcts.units import KIB

if TYPE_CHECKING:
    from skipcts.patches.patch import Patch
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
    patch: "Patch | None" = None,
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
    opened = _encode_opened(budget, block, layers, primer, patch, tell) if layers.each else None
    if opened and block.size > (LARGEST_TRIED_CLOSED if streams else LARGEST_TRIED_AS_SAVED):
        return opened
    closed = None
    if primer and patch and patch.echoes:
        closed = _encode_patched(budget, block, body, primer, patch, tell if not told else _ignore)
    closed = closed or _encode_closed(budget, block, body, primer, None if told else tick)
    return opened if opened and len(opened.payload) < len(closed.payload) else closed


def is_message(budget: Budget, primer: Primer | None, size: int) -> bool:
    return primer is not None and budget.sends_messages and primer.takes_as_message(size)


def _ignore(_: int) -> None:
    """The Tick for bytes that have been told of."""


def _encode_opened(
    budget: Budget,
    block: Block,
    layers: Layers,
    primer: Primer | None,
    patch: "Patch | None",
    tick: Tick,
) -> Coded | None:
    settings, body, content = budget.settings, layers.each[-1].body, b""
    if (size := len(body.data)) < SHORTEST_CODED:
        return None
    stored = [Layer(len(each.body.data), each.notes) for each in layers.each]
    start, tick, echoed = preface(stored), scaled(tick, size, block.size), None
    room = block.size - LEAST_SAVING - len(start)
    if primer:
        content = primer.content
    if patch:
        from skipcts.planning.patching.realigning import realign

        echoed = realign(settings, patch, content, layers.each[-1], lambda: tick(0))
    if echoed and echoed.patch.echoes:
        written = write_patch(settings, body, echoed, layers.claims, room, tick)
    else:
        plan = planner.plan(settings, body, content, layers.claims, block.size)
        written = write_plan(plan, room, primer is not None, tick)
    if written is None:
        return None
    table = written.table + extra_memory(block.size, stored)
    coded = _coded(block, Written(written.engine, table, start + written.data), primer)
    return Coded(coded.block._replace(is_opened=True), coded.payload, layers.names())


def _encode_patched(
    budget: Budget, block: Block, body: Body, primer: Primer, patch: "Patch", tick: Tick
) -> Coded | None:
    from skipcts.patches.old import Old
    from skipcts.planning.patching.realigning import Realigned

    echoed = Realigned(patch._replace(sources=()), Old(primer.content))
    written = write_patch(budget.settings, body, echoed, (), block.size - LEAST_SAVING, tick)
    return _coded(block, written, primer) if written else None


def _encode_closed(
    budget: Budget, block: Block, body: Body, primer: Primer | None, tick: Tick | None
) -> Coded:
    if primer and is_message(budget, primer, block.size) and not body.copies:
        if len(payload := primer.encode(body.data)) + 3 < block.size:
            # No decoder needs this table size. It is for `info`, which has no dictionary to ask.
            table = primer.memory() + primer.message_memory(block.size)
            return _coded(block, Written(MESSAGE, table, payload), primer)
    elif block.size >= SHORTEST_CODED:
        plan = planner.plan(budget.settings, body, primer.content if primer else b"")
        if any(segment.type != RAW for segment in plan.segments):
            if written := write_plan(plan, block.size - LEAST_SAVING, primer is not None, tick):
                return _coded(block, written, primer)
            tick = None  # it has been told of these bytes
    if body.copies:
        return _coded(block, write_unmodelled(body, primer is not None, tick), primer)
    if tick:
        tick(block.size)
    return Coded(block, body.data.translate(DISGUISED))


def _coded(block: Block, written: Written, primer: Primer | None) -> Coded:
    head = block._replace(
        engine=written.engine, table=written.table, payload_size=len(written.data)
    )
    return Coded(head._replace(uses_dictionary=primer is not None), written.data)
