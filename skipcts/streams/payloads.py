"""Codes a body as a payload: by one engine, or as a patch."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from skipcts.coding._channels import NativeEncoder
from skipcts.engines.payload import Plan, Tick, encode_payload
from skipcts.engines.recipe import engine_number
from skipcts.format.engines import PATCH
from skipcts.format.limits import MAX_GROWTH, MOST_PRIMED, SHORTEST_CODED
from skipcts.format.segments import Body
from skipcts.planning import memory, planner
from skipcts.planning.labels import Claim
from skipcts.settings.base import Settings

if TYPE_CHECKING:
    from skipcts.planning.patching.realigning import Realigned


class Written(NamedTuple):
    engine: int
    table: int
    data: bytes


def write_plan(plan: Plan, room: int, has_dictionary: bool, tick: Tick | None) -> Written | None:
    """None if it takes more than `room` bytes."""
    encoder = NativeEncoder(max(room, 0))
    encode_payload(plan, encoder, has_dictionary, tick)
    data = encoder.finish()
    return None if data is None else Written(engine_number(plan.recipe), plan.table, data)


def write_unmodelled(body: Body, has_dictionary: bool, tick: Tick | None) -> Written:
    room = len(body.data) + MAX_GROWTH
    written = write_plan(planner.unmodelled(body), room, has_dictionary, tick)
    assert written, "each copy saves more than it costs"
    return written


def write_patch(
    settings: Settings,
    body: Body,
    echoed: "Realigned",
    claims: Sequence[Claim],
    room: int,
    tick: Tick,
) -> Written | None:
    """None if it takes more than `room` bytes, or passes a limit."""
    from skipcts.container.patched import Preface, sources_memory
    from skipcts.patches.patch import code_differences, transfer_patch
    from skipcts.planning.patching.remainder import remainder_of

    echoes, remainder, claims = remainder_of(body, echoed.patch.echoes, claims)
    patch, size = echoed.patch._replace(echoes=echoes), len(body.data)
    encoder = NativeEncoder(max(room, 0))
    try:
        transfer_patch(encoder, size, echoed.room, patch)
    except ValueError:
        return None
    code_differences(encoder, patch, echoed.old, body.data, tick)
    if (notes := encoder.finish()) is None:
        return None
    extra, rest = sources_memory(echoed.room), None
    if len(remainder.data) >= SHORTEST_CODED:
        teaching = echoed.old.teaching(echoes, size)
        if 2 * len(remainder.data) > size:  # it is less a new version than more of the same sort
            teaching = echoed.old.content[-MOST_PRIMED:] + teaching
        plan = planner.plan(settings, remainder, teaching, claims)
        if plan.table:
            wanted = min(plan.table, settings.table_room() - extra)
            plan = plan._replace(table=memory.table_size(settings, wanted))
        rest = write_plan(plan, len(remainder.data) + MAX_GROWTH, True, tick)
    rest = rest or write_unmodelled(remainder, True, None)
    data = Preface(rest.engine, echoed.room, notes).to_bytes(size)
    if remainder.data:
        data += rest.data
    return Written(PATCH, rest.table + extra, data) if len(data) <= room else None
