"""Fits a dictionary to sample messages."""

import hashlib
from collections import Counter
from collections.abc import Iterable

from skipcts.engines.dictionary import MAX_TABLE, Model, pack
from skipcts.engines.skipmix.plan import Plan
from skipcts.planning import fitting
from skipcts.planning._codes import histogram
from skipcts.planning.levels import LEVELS
from skipcts.planning.regions import CHUNK, Label, find_regions
from skipcts.planning.trials import code_for
from skipcts.units import KIB, MIB

NEWLINE = b"\n"
SMALLEST_TABLE = 4 * MIB
TABLE_RATIO = 96
# Training happens once, so it can look at more than a block's fitting does.
SAMPLE, CANDIDATES = 64 * KIB, 100


def train(samples: Iterable[bytes], level: int, size: int) -> bytes:
    """The stored form of a dictionary of at most `size` bytes."""
    kept = _chosen(samples, size)
    if not any(kept):
        raise ValueError("a dictionary needs at least one sample that is not empty")
    inclusive = 2 * sum(sample.endswith(NEWLINE) for sample in kept) > len(kept)
    lines = [sample.removesuffix(NEWLINE) for sample in kept]
    counts = histogram(b"".join(lines))
    if counts[NEWLINE[0]]:  # they are not single lines, so their rarest byte ends them
        separator, inclusive, lines = counts.index(min(counts)), False, kept
    else:
        separator = NEWLINE[0]
    content = b"".join(line + bytes([separator]) for line in lines)
    model = Model(_plan(content, level), _table(len(content)), separator, inclusive)
    return pack(model, content[max(len(pack(model, content)) - size, 0) :])


def _chosen(samples: Iterable[bytes], size: int) -> list[bytes]:
    """As many as fit, taken evenly and then shuffled, since a message will have no neighbours."""
    kept: list[tuple[bytes, bytes]] = []

    def trimmed() -> list[tuple[bytes, bytes]]:
        fitting_ones, room = [], size
        for entry in sorted(kept):
            if room <= 0:
                break
            fitting_ones.append(entry)
            room -= len(entry[1]) + 1
        return fitting_ones

    held = 0
    for number, sample in enumerate(samples):
        kept.append((hashlib.sha256(b"%d" % number).digest()[:8], sample[:size]))
        if (held := held + len(kept[-1][1]) + 1) > 3 * size:
            kept, held = trimmed(), 2 * size
    return [sample for _, sample in trimmed()]


def _plan(content: bytes, level: int) -> Plan:
    row, spans = LEVELS[level]._replace(sample=SAMPLE, candidates=CANDIDATES), [(0, len(content))]
    sizes: Counter[Label] = Counter()
    for start, end, label in find_regions(content, [0] * (len(content) // CHUNK + 1)):
        sizes[label or Label(text=False)] += end - start
    label = max(sizes, key=sizes.__getitem__)._replace(code=None)
    plan = fitting.fit(content, {label: spans}, row)
    code = code_for(content, spans, plan.kinds[0].alphabet, every_byte=True)
    return plan._replace(kinds=(plan.kinds[0]._replace(code=code),))


def _table(size: int) -> int:
    return min(SMALLEST_TABLE + TABLE_RATIO * size, MAX_TABLE) // KIB * KIB
