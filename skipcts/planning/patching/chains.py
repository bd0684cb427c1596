"""Drops the links whose bytes the model would code more cheaply.

Data of the same sort as the dictionary, such as more lines of a log, is like it in many places. A
new version differs in two ways: its links keep their order, and hold bytes that are nowhere else.
"""

from collections import Counter
from collections.abc import Sequence

from skipcts.patches.links import Link
from skipcts.planning.patching._index import Index

# A link joins the chain of one of the last few, if their offsets and their ends are near.
FEW = 8
NEAR_OFFSET = 256
NEAR_END = 4096
# A chain's worth is its rare bytes, and a share of all its bytes, less a price for each link.
COMMON_SHARE = 16
LINK_PRICE = 16
LEAST_WORTH = 128
LONGEST_HOLE = 2048  # between links that are kept. Within such a hole, all are
LONGEST_WEIGHED = 4096  # of a link


def worth_keeping(links: Sequence[Link], data: bytes, index: Index) -> list[Link]:
    chains, worth, view = list[int](), Counter[int](), memoryview(data)
    for number, link in enumerate(links):
        earlier = range(number - 1, max(number - FEW, 0) - 1, -1)
        chain = next((chains[each] for each in earlier if _follows(link, links[each])), number)
        chains.append(chain)
        rare = index.rare_bytes(view[link.start : link.end][:LONGEST_WEIGHED], link.source)
        worth[chain] += rare + (link.end - link.start) // COMMON_SHARE - LINK_PRICE
    kept, doubtful = list[Link](), list[Link]()
    for link, chain in zip(links, chains, strict=True):
        if worth[chain] < LEAST_WORTH:
            doubtful.append(link)
            continue
        if kept and link.start - kept[-1].end <= LONGEST_HOLE:
            kept += doubtful
        kept.append(link)
        doubtful = []
    return kept


def _follows(link: Link, earlier: Link) -> bool:
    is_near = abs(link.offset() - earlier.offset()) <= NEAR_OFFSET
    return is_near and link.start - earlier.end <= NEAR_END
