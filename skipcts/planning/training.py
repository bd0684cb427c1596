"""Fits a dictionary to sample messages."""

import hashlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from skipcts.dictionaries.stored import MAX_TABLE, MessageModel, pack
from skipcts.engines.mixing.skipmix import SkipMixRecipe
from skipcts.planning.fit import skipmix
from skipcts.planning.fit.codes import complete_code_for
from skipcts.planning.fit.levels import EFFORTS
from skipcts.planning.labels import BINARY, Label
from skipcts.planning.spans import Span
from skipcts.planning.survey._survey import histogram
from skipcts.planning.survey.allowance import Allowance
from skipcts.planning.survey.regions import CHUNK, find_regions
from skipcts.units import KIB, MIB

NEWLINE = b"\n"
SMALLEST_TABLE = 4 * MIB
TABLE_RATIO = 96
# Training happens once, so it can look at more than a block's fitting does.
SAMPLE, CANDIDATES = 64 * KIB, 100


class Drawn(NamedTuple):
    lot: bytes  # a random number, by which samples are kept and ordered
    sample: bytes


def train(samples: Iterable[bytes], level: int, size: int) -> bytes:
    """The stored form of a dictionary of at most `size` bytes."""
    kept = _chosen(samples, size)
    if not any(kept):
        raise ValueError("a dictionary needs at least one sample that is not empty")
    with_newlines = [sample for sample in kept if sample.endswith(NEWLINE)]
    inclusive = 2 * len(with_newlines) > len(kept)
    lines = [sample.removesuffix(NEWLINE) for sample in kept]
    counts = histogram(b"".join(lines))
    if counts[NEWLINE[0]]:  # they are not single lines, so their rarest byte ends them
        separator, inclusive, lines = counts.index(min(counts)), False, kept
    else:
        separator = NEWLINE[0]
    content = b"".join(line + bytes([separator]) for line in lines)
    recipe, table = _recipe(content, level), _table(len(content))
    model = MessageModel(content, recipe, table, separator, inclusive)
    excess = max(len(pack(model)) - size, 0)
    return pack(model._replace(content=content[excess:]))


def _chosen(samples: Iterable[bytes], size: int) -> list[bytes]:
    """As many as fit, taken evenly and then shuffled, since a message will have no neighbours."""
    kept: list[Drawn] = []
    held = 0
    for number, sample in enumerate(samples):
        kept.append(Drawn(hashlib.sha256(b"%d" % number).digest()[:8], sample[:size]))
        held += len(kept[-1].sample) + 1
        if held > 3 * size:
            kept, held = _first_to_fill(kept, size), 2 * size
    return [drawn.sample for drawn in _first_to_fill(kept, size)]


def _first_to_fill(entries: list[Drawn], room: int) -> list[Drawn]:
    chosen = []
    for drawn in sorted(entries):
        if room <= 0:
            break
        chosen.append(drawn)
        room -= len(drawn.sample) + 1
    return chosen


def _recipe(content: bytes, level: int) -> SkipMixRecipe:
    """All of the content is one kind: the one that most of it is."""
    sizes: Counter[Label] = Counter()
    for start, end, label in find_regions(content, [0] * (len(content) // CHUNK + 1)):
        sizes[label or BINARY] += end - start
    label = max(sizes, key=sizes.__getitem__)._replace(code=None)
    effort = EFFORTS[level]._replace(sample=SAMPLE, candidates=CANDIDATES)
    recipe = skipmix.fit(content, {label: [Span(0, len(content))]}, effort, Allowance.ample())
    (kind,) = recipe.kinds
    return replace(recipe, kinds=(replace(kind, code=complete_code_for(content, kind.alphabet)),))


def _table(size: int) -> int:
    return min(SMALLEST_TABLE + TABLE_RATIO * size, MAX_TABLE) // KIB * KIB
