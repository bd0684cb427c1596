"""What the echoes of a block leave for its model."""

from collections.abc import Sequence
from typing import NamedTuple

from skipcts.format.segments import Body
from skipcts.patches.echoes import Echo, gaps_of, shifts_to_block
from skipcts.planning.labels import Claim
from skipcts.planning.patching.finder import echoes_outside
from skipcts.planning.spans import uncovered
from skipcts.transforms.closing import Shift, moved, shifted


class Remainder(NamedTuple):
    echoes: Sequence[Echo]
    body: Body
    claims: Sequence[Claim]


def remainder_of(body: Body, echoes: Sequence[Echo], claims: Sequence[Claim]) -> Remainder:
    """An array that is mostly new stays whole, since its model needs its rows in step."""
    pairs = zip(claims, uncovered(claims, echoes), strict=True)
    claims = [claim for claim, left in pairs if 2 * left > claim.end - claim.start]
    echoes, view = echoes_outside(echoes, claims), memoryview(body.data)
    data = b"".join([view[gap.start : gap.end] for gap in gaps_of(echoes, len(view))])
    shifts = [Shift(start + far, -far) for start, far in shifts_to_block(echoes, len(view))]
    return Remainder(
        echoes, Body(data, shifted(body.outside_copies(), shifts)), moved(claims, shifts)
    )
