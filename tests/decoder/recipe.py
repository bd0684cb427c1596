"""Reads the recipes of skipmix, the fitted lattice and the page engine."""

from functools import partial
from types import SimpleNamespace as Record

from tests.decoder import filters
from tests.decoder.coder import CERTAIN
from tests.decoder.variables import ABOVE, TREND

TEXT_FIRST = (
    b"eaiouyhrlnmbpfwvkcgjqxztds \n\r\t,.;:!?)]}'\"-([{0123456789_EAIOUYHRLNMBPFWVKCGJQXZTDS"
)
ALPHABETS = [bytes(dict.fromkeys(first + bytes(range(256)))) for first in (b"", TEXT_FIRST)]
LEAF = 256  # a branch at or above this is the byte `branch - LEAF`


def read_skipmix(coder):
    return Record(
        matches=[coder.number(1, 16) for _ in range(coder.number(0, 3))],
        sets=coder.number(2, 8),
        inputs=coder.number(1, 3),
        switching=coder.bit(),
        mixing=coder.bit(),
        finals=coder.likely("finals", 3),
        kinds=read_kinds(coder),
    )


def read_lattice(coder):
    matches, switching, kinds = [coder.number(1, 16)], coder.bit(), read_kinds(coder)
    for kind in kinds:
        kind.parents = read_parents(coder, 8)
    return Record(matches=matches, sets=0, switching=switching, kinds=kinds)


def read_parents(coder, nodes):
    return [0, *(coder.below(node) for node in range(1, nodes))]


def read_kinds(coder):
    return [read_kind(coder) for _ in range(1 + coder.any_size("kinds"))]


def read_kind(coder):
    kind = Record(alphabet=ALPHABETS[coder.likely("alphabet", 3)])
    kind.decisions = read_code(coder, kind.alphabet)
    read_patterns(coder, kind, 61)
    kind.tuning = coder.likely("tuning", 6)
    read_sources(coder, kind)
    return kind


def read_pages(coder):
    rich, parts, count = coder.bit(), coder.number(1, 4), 1 + coder.any_size("kinds")
    return Record(rich=rich, parts=parts, kinds=[read_page_kind(coder) for _ in range(count)])


def read_page_trees(coder):
    parts, switching, count = coder.number(1, 4), coder.bit(), 1 + coder.any_size("kinds")
    kinds = [read_page_kind(coder) for _ in range(count)]
    for kind in kinds:
        kind.parents = read_parents(coder, len(kind.patterns))
    return Record(rich=True, parts=parts, switching=switching, kinds=kinds)


def read_page_kind(coder):
    kind = Record(match=0, parents=None)
    read_patterns(coder, kind, 8)
    read_sources(coder, kind)
    kind.tuning = coder.likely("tuning", 6)
    if kind.curves:
        kind.thinning = coder.number(0, 7)
    else:
        kind.match, kind.sure = coder.number(1, 16), coder.number(0, 1023)
        kind.pages = read_page_code(coder, ALPHABETS[coder.likely("alphabet", 3)])
    return kind


def read_page_code(coder, alphabet):
    """For each page, where its leaves lead: to a byte, or to LEAF plus a page's number."""
    pages, unused, place = [{}], list(alphabet), 0
    for page in pages:
        sort = 0
        for leaf in range(16):
            sort = coder.likely(("leaf", sort), 2)
            if sort == 1:
                place = (place + coder.any_size("skip")) % len(unused)
                page[leaf] = unused.pop(place)
            elif sort == 2:
                page[leaf] = LEAF + len(pages)
                pages.append({})
    return pages


def read_patterns(coder, kind, most):
    kind.patterns = [read_pattern(coder) for _ in range(coder.number(1, most))]
    kind.variables = {variable for pattern in kind.patterns for variable, _ in pattern}
    kind.stride = kind.far = 1
    if any(ABOVE <= variable <= TREND for variable in kind.variables):
        kind.stride, kind.far = coder.number(1, 2**14), coder.number(1, 2**14)


def read_sources(coder, kind):
    kind.unfilter, source = read_filter(coder), coder.likely("kind of source", 3)
    kind.channels, kind.curves = read_numbers(coder) if source in (1, 3) else (0, [])
    kind.is_fenced = source == 3
    kind.table = read_table(coder, source == 4) if source in (2, 4) else None


def read_code(coder, alphabet):
    """The decisions in preorder. Each is a threshold of rank, and the branches for 0 and 1."""
    counts, ranks, occurs = [[1, 1], [1, 1]], [], 0
    for rank in range(256):
        after = counts[occurs]
        occurs = coder.bit(CERTAIN * after[0] // sum(after))
        after[occurs] += 2
        ranks += [rank] * occurs
    cuts, spans = {}, [(0, len(ranks))]
    for low, high in spans:
        if high - low > 1:
            cut = cuts[low, high] = low + 1 + coder.below(high - low - 1)
            spans += [(low, cut), (cut, high)]
    return decisions_of(ranks, alphabet, lambda low, high: cuts[low, high])


def decisions_of(ranks, alphabet, cut_of):
    decisions = []

    def branch(low, high):
        if high - low == 1:
            return LEAF + alphabet[ranks[low]]
        number, cut = len(decisions), cut_of(low, high)
        decisions.append(None)
        decisions[number] = ranks[cut], (branch(low, cut), branch(cut, high))
        return number

    branch(0, len(ranks))
    return decisions


def read_pattern(coder):
    """Its terms, each a variable and a mask."""
    return [
        (coder.likely("variable", 6), read_mask(coder)) for _ in range(coder.likely("terms", 2))
    ]


def read_mask(coder):
    mask, byte = 0, 0xFF
    for place in range(8):
        if not coder.likely(("same mask", byte == 0), 1):
            if coder.likely("whole mask", 1):
                byte = 0xFF if byte == 0 else 0
            else:
                byte = coder.likely("mask", 8)
        mask |= byte << 8 * place
    return mask


def read_filter(coder):
    """The function that undoes it, or None."""
    match coder.likely("filter", 4):
        case 1:
            return filters.x86
        case 2:
            return partial(filters.arm64, coder.number(0, 4095))
        case 3:
            return filters.Ranks(
                width=coder.number(1, 8),
                form=coder.likely("form", 3),
                big_endian=coder.bit(),
                decimals=coder.number(0, 10),
                divisor=1 + coder.any_size("divisor"),
                lag=coder.any_size("lag"),
            )
        case 4:
            return partial(filters.x86, takes_address=b"")
    return None


def read_numbers(coder):
    channels, curves, earlier = coder.number(1, 8), [], []
    for _ in range(coder.number(1, 3)):
        taps = []
        for place in range(coder.number(1, 48)):
            if place < len(earlier) and coder.likely("same tap", 1):
                taps.append(earlier[place])
            elif coder.likely("next tap", 1):
                taps.append(taps[-1] + 1 if taps else 1)
            else:
                taps.append(1 + coder.any_size("tap"))
        memory, interval, locality = coder.number(4, 19), coder.number(1, 8), coder.number(0, 7)
        curves.append((taps, 1 - 2**-memory, 2**interval, locality / 8))
        earlier = taps
    return channels, curves


def read_table(coder, has_layout):
    """The separator, and for each column its three links of two sources each."""

    def source():
        return coder.likely("has source", 1) and coder.likely("source", 8)

    def links():
        return [(source(), source()) for _ in range(3)]

    separator = 256 + coder.likely("layout", 3) if has_layout else coder.number(0, 255)
    return separator, [links() if coder.likely("links", 1) else [(0, 0)] * 3 for _ in range(64)]
