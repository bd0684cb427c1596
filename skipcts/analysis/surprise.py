"""What each byte of a file costs, and which skip patterns predict it."""

from array import array
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from skipcts.analysis.columns import draw_columns
from skipcts.analysis.walking import costs_of
from skipcts.coding._channels import Meter
from skipcts.contexts.kinds import Kind
from skipcts.engines.drawing import Tree, drawings
from skipcts.engines.payload import Plan, Tick, scaled, start_encoding
from skipcts.format.limits import MAX_BLOCK_SIZE
from skipcts.format.segments import Body
from skipcts.planning import planner
from skipcts.planning.labels import Claim
from skipcts.planning.layers import Layers, open_layers
from skipcts.planning.opening.finder import Finder
from skipcts.settings.base import Settings
from skipcts.text import counted, preview

SHOWN_PATTERNS = 12
BAR_WIDTH = 24
EXCERPT = 28
OPENING_SHARE, SPARE_ROOM = 4, 1 << 20
NAMING_BYTES = 1 << 16  # of a table, in which the names of its columns are sought


class Stretch(NamedTuple):
    start: int
    end: int
    bits_per_byte: float


class Surprise(NamedTuple):
    name: str
    model: str
    data: bytes
    costs: "array[float]"  # the bits of each byte
    patterns: list[tuple[str, float]]  # the weightiest, with their shares of the prediction
    trees: list[Tree]  # if its engine has any
    pictures: list[str]  # of those, and of tables
    origin: str = ""  # says how the data came from the file's, if streams in that were opened

    def summary(self) -> str:
        mean = sum(self.costs) / len(self.data)
        return f"{self.origin}{len(self.data):,} bytes at {mean:.3f} bits a byte with {self.model}"

    def stretches(self, count: int) -> list[Stretch]:
        """The file in at most `count` equal parts."""
        edges = sorted({len(self.data) * part // count for part in range(count + 1)})
        return [Stretch(a, b, sum(self.costs[a:b]) / (b - a)) for a, b in pairwise(edges)]


def measure(name: str, data: bytes, settings: Settings, tick: Tick | None = None) -> Surprise:
    """Run the model over `data` as one block. What it stores before the bytes is not counted."""
    if not data:
        raise ValueError("it is empty, so there is nothing to explain")
    meter = Meter()
    claims, origin = list[Claim](), ""
    if (layers := _opened(data, settings)).each:
        origin, opened = (
            f"opened {counted(layers.names())}, which gives ",
            layers.each[-1].body.data,
        )
        tick = tick and scaled(tick, len(opened), len(data))
        data, claims = opened, layers.claims
    plan = planner.plan(settings, Body(data), claims=claims)
    walk = start_encoding(plan, meter)
    costs = costs_of(walk, plan.recipe, meter, tick)
    weights = walk.engine.shares()
    ranked = sorted(filter(weights.get, weights), key=weights.__getitem__, reverse=True)
    shares = [(pattern, weights[pattern] / sum(weights.values())) for pattern in ranked]
    trees = walk.engine.trees()
    pictures = [*drawings(trees), *_tables(plan)]
    return Surprise(
        name, settings.describe(), data, costs, shares[:SHOWN_PATTERNS], trees, pictures, origin
    )


def _opened(data: bytes, settings: Settings) -> Layers:
    """As much of it as opens to a few times its size."""
    if not settings.open:
        return Layers([], [])
    room = min(OPENING_SHARE * len(data) + SPARE_ROOM, MAX_BLOCK_SIZE)
    streams, end, _ = Finder(room).survey(data, resume=None, is_all=True)
    return open_layers(Body(data[:end]), streams, room, pause=lambda: None)


def _tables(plan: Plan) -> Iterator[str]:
    kinds: Sequence[Kind] = getattr(plan.recipe, "kinds", ())  # some engines have none
    for number, kind in enumerate(kinds):
        if kind.columns:
            start = next(segment.start for segment in plan.segments if segment.type == number)
            if drawn := draw_columns(kind.columns, plan.data[start : start + NAMING_BYTES]):
                yield drawn


def as_json(surprise: Surprise, bits: Sequence[float]) -> dict[str, Any]:
    """`bits` are those of the file's own bytes, as against any that it opens to."""
    return {
        "file": surprise.name,
        "model": surprise.model,
        "size": len(bits),
        "bits_per_byte": sum(bits) / len(bits),
        "patterns": [{"pattern": name, "share": share} for name, share in surprise.patterns],
        "trees": [tree.as_json() for tree in surprise.trees],
        "bits": [float(f"{each:.6g}") for each in bits],
    }


def as_text(surprise: Surprise, rows: int = 20) -> str:
    stretches = surprise.stretches(rows)
    scale = BAR_WIDTH / max(1, *(stretch.bits_per_byte for stretch in stretches))
    lines = [f"{surprise.name}: {surprise.summary()}", "", f"{'offset':>10}  bits/byte"]
    for start, end, bits in stretches:
        excerpt = surprise.data[start : min(end, start + EXCERPT)].decode(
            "ascii", "surrogateescape"
        )
        bar = "#" * round(bits * scale)
        lines.append(f"{start:>10,}  {bits:>9.3f}  {bar:<{BAR_WIDTH}}  {preview(excerpt, EXCERPT)}")
    if surprise.patterns:
        lines += ["", "weight  what the model looked at"]
        lines += [f"{share:>6.1%}  {pattern}" for pattern, share in surprise.patterns]
    return "\n\n".join(["\n".join(lines), *surprise.pictures])
