"""Opens a block: first its compressed streams, and then the forms that its data is saved in."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from skipcts.format.segments import Body
from skipcts.planning.forms.finder import find_forms
from skipcts.planning.labels import Claim

if TYPE_CHECKING:
    from skipcts.planning.opening.found import Found
    from skipcts.planning.opening.opener import Opened


class Layers(NamedTuple):
    each: list["Opened"]  # none if the block stays as it is
    claims: list[Claim]  # in the last

    def names(self) -> Counter[str]:
        return sum((layer.names for layer in self.each), Counter())


def open_layers(
    body: Body, streams: Sequence["Found"], room: int, pause: Callable[[], None]
) -> Layers:
    """With no `room`, forms are left alone. Otherwise they may grow the block to that size."""
    layers, claims = list["Opened"](), list[Claim]()
    if streams and (opened := _opened(body, streams, claims, pause)):
        layers.append(opened)
        body, claims = opened.body, opened.claims
    forms = find_forms(body, claims, room) if room else []
    if forms and (opened := _opened(body, forms, claims, pause)):
        layers.append(opened)
        claims = opened.claims
    return Layers(layers, claims)


def _opened(
    body: Body, found: Sequence["Found"], known: list[Claim], pause: Callable[[], None]
) -> "Opened | None":
    from skipcts.planning.opening.opener import Opener

    return Opener(body, found, pause).open(known)
