"""From settings and a block to all that the encoder decides."""

from collections.abc import Sequence

from skipcts.engines.payload import Plan
from skipcts.engines.recipe import Unmodelled
from skipcts.format.limits import SHORTEST_CODED, most_primed
from skipcts.format.memory import working_memory
from skipcts.format.segments import RAW, Body, Segment
from skipcts.loading import load_class
from skipcts.planning import memory
from skipcts.planning.buffer import Buffer
from skipcts.planning.fit.base import Planner
from skipcts.planning.labels import Claim
from skipcts.planning.spans import total, without
from skipcts.planning.survey.allowance import TINY, Allowance
from skipcts.settings.base import Settings

# By what `Settings.planner` returns. A module is imported only when a block needs it.
PLANNERS = {
    "skipmix": "skipcts.planning.fit.skipmix:SkipMixPlanner",
    "pages": "skipcts.planning.fit.pages:PagePlanner",
    "trees": "skipcts.planning.fit.trees:TreePlanner",
    "byte lattice": "skipcts.planning.fit.lattice:BytePlanner",
    "bit lattice": "skipcts.planning.fit.lattice:BitPlanner",
    "d2ctw": "skipcts.planning.fit.d2ctw:D2CTWPlanner",
}
HANDED_ON = 0.6  # the share of its own allowance that a second planner has


def planner_for(settings: Settings, size: int) -> Planner[Settings]:
    found: Planner[Settings] = load_class(PLANNERS[settings.planner(size)])(settings)
    return found


def plan(
    settings: Settings,
    body: Body,
    content: bytes = b"",
    claims: Sequence[Claim] = (),
    closed_size: int = 0,
) -> Plan:
    """`content` is the dictionary's, and `claims` are arrays without a header in the body.

    If the body has been opened, `closed_size` is the size that it had.
    """
    is_tiny = max(len(body.data), closed_size) < TINY
    planner, buffer = planner_for(settings, len(body.data)), _buffer_for(body, content, claims)
    if name := planner.first_choice(body.data):
        planner = load_class(PLANNERS[name])(settings)
    planner.allowance = Allowance.for_block(buffer.data, planner.byte_time(), is_tiny)
    segments, kinds = planner.lay_out(buffer)
    if kinds and (better := planner.better_planner(buffer.data, kinds)):
        better.allowance = Allowance.for_block(buffer.data, HANDED_ON * better.byte_time(), is_tiny)
        layout = better.lay_out(buffer)
        if better.takes_over(buffer.data, layout.kinds):
            planner, (segments, kinds) = better, layout
    if not kinds:
        return Plan(Unmodelled(), 0, segments, buffer.data, buffer.primed)
    recipe = planner.fit(buffer.data, kinds)
    wanted = planner.table_for(kinds, len(buffer.data))
    table = memory.table_size(settings, wanted, len(segments), len(kinds) * planner.kind_memory())
    return Plan(recipe, table, segments, buffer.data, buffer.primed)


def unmodelled(body: Body) -> Plan:
    """A plan that is sure to fit: its outside copies, and the rest raw."""
    copies = list(body.outside_copies())
    raw = without([Segment(0, len(body.data), RAW)], copies)
    return Plan(Unmodelled(), 0, sorted([*raw, *copies]), body.data)


def memory_needed(settings: Settings, size: int) -> int:
    """What one thread needs for a block of `size` bytes, besides the window."""
    wanted = planner_for(settings, size).table_wanted(size) if size >= SHORTEST_CODED else 0
    return working_memory(memory.table_size(settings, wanted), size)


def _buffer_for(body: Body, content: bytes, claims: Sequence[Claim]) -> Buffer:
    """The more of the block that is left to be modelled, the more it is worth priming."""
    left = len(body.data) - total(body.outside_copies())
    primed = min(most_primed(max(left, SHORTEST_CODED)), len(content)) if left else 0
    copies = [
        Segment(start + primed, end + primed, type, distance)
        for start, end, type, distance in body.outside_copies()
    ]
    moved = [Claim(start + primed, end + primed, array) for start, end, array in claims]
    return Buffer(content[len(content) - primed :] + body.data, primed, copies, moved)
