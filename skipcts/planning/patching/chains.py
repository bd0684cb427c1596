"""Drops the echoes whose bytes the model would code more cheaply.

Data of the same sort as the dictionary, such as more lines of a log, is like it in many places. A
new version differs in two ways: its echoes keep their order, and hold bytes that are nowhere else.
"""

from collections import Counter
from collections.abc import Sequence

from skipcts.patches.echoes import Echo
from skipcts.planning.patching._index import Index

# An echo joins the chain of one of the last few, if their offsets and their ends are near.
FEW = 8
NEAR_OFFSET = 256
NEAR_END = 4096
# A chain's worth is its rare bytes, and a share of all its bytes, less a price for each echo.
COMMON_SHARE = 16
ECHO_PRICE = 16
LEAST_WORTH = 128
LONGEST_HOLE = 2048  # between echoes that are kept. Within such a hole, all are
LONGEST_WEIGHED = 4096  # of an echo


def worth_keeping(echoes: Sequence[Echo], data: bytes, index: Index) -> list[Echo]:
    chains, worth, view = list[int](), Counter[int](), memoryview(data)
    for number, echo in enumerate(echoes):
        earlier = range(number - 1, max(number - FEW, 0) - 1, -1)
        chain = next((chains[each] for each in earlier if _follows(echo, echoes[each])), number)
        chains.append(chain)
        rare = index.rare_bytes(view[echo.start : echo.end][:LONGEST_WEIGHED], echo.source)
        worth[chain] += rare + (echo.end - echo.start) // COMMON_SHARE - ECHO_PRICE
    kept, doubtful = list[Echo](), list[Echo]()
    for echo, chain in zip(echoes, chains, strict=True):
        if worth[chain] < LEAST_WORTH:
            doubtful.append(echo)
            continue
        if kept and echo.start - kept[-1].end <= LONGEST_HOLE:
            kept += doubtful
        kept.append(echo)
        doubtful = []
    return kept


def _follows(echo: Echo, earlier: Echo) -> bool:
    is_near = abs(echo.offset() - earlier.offset()) <= NEAR_OFFSET
    return is_near and echo.start - earlier.end <= NEAR_END
