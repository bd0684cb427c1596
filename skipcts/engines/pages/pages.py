"""A byte code of pages, and how a recipe stores it."""

from skipcts.errors import SkipCTSError
from skipcts.format.fields import RecipeFields

LEAVES = 16
MAX_PAGES = 32
MAX_STEPS = 4  # that a byte may take
PAGE = 256  # a leaf at or above this leads to the page `leaf - PAGE`, and below it is a byte

# Each page has 16 leaves, with None for one that is unused. Page 0 is the root, and the others are
# numbered in the order of the leaves that lead to them.
Pages = tuple[tuple[int | None, ...], ...]

UNUSED, BYTE, TURN = range(3)


def transfer_pages(fields: RecipeFields, given: Pages, alphabet: bytes) -> Pages:
    """A byte is stored as how many unused bytes it skips after the one before, going round."""
    pages: list[tuple[int | None, ...]] = []
    unused, place = list(alphabet), 0
    steps = [1]  # that lead to each page that is known so far
    while len(pages) < len(steps):
        leaves: list[int | None] = []
        sort = UNUSED
        for leaf in given[len(pages)] if given else (None,) * LEAVES:
            own = UNUSED if leaf is None else BYTE if leaf < PAGE else TURN
            sort = fields.likely(("leaf", sort), own, 2)
            if sort == BYTE and unused:
                skip = 0 if leaf is None else (unused.index(leaf) - place) % len(unused)
                place = (place + fields.any_size("skip", skip, 255)) % len(unused)
                leaves.append(unused.pop(place))
            elif sort == TURN and len(steps) < MAX_PAGES and steps[len(pages)] < MAX_STEPS:
                leaves.append(PAGE + len(steps))
                steps.append(steps[len(pages)] + 1)
            elif sort == UNUSED:
                leaves.append(None)
            else:
                raise SkipCTSError("the stored pages are beyond the limits")
        pages.append(tuple(leaves))
    return tuple(pages)
