"""The lattices that the compressors visit, over bytes and over bits."""

from functools import lru_cache
from typing import NamedTuple

from skipcts.models.lattice import presets
from skipcts.models.lattice._shape import Shape

# Where a bit-level skip may start, then where it may land.
GRANULARITIES = ("byte", "bit-byte", "bit")
MAX_DEPTH = 96
MAX_BYTE_NODES = 4096


@lru_cache(maxsize=8)
def byte_shape(depth: int, skips: int) -> Shape:
    """The lattice over the last `depth` bytes."""
    priors = presets.INHERITING.stop_prior, presets.INHERITING.skip_prior
    return Shape(depth, skips, *priors, max_nodes=MAX_BYTE_NODES)


@lru_cache(maxsize=8)
def bit_shapes(depth: int, skips: int, granularity: str, preset: presets.BitPreset) -> list[Shape]:
    """The lattice for each bit of a byte."""

    def shape(bits_so_far: int) -> Shape:
        boundaries = range(bits_so_far, bits_so_far + depth, 8)
        starts = boundaries if granularity == "byte" else None
        landings = None if granularity == "bit" else boundaries
        priors = preset.stop_prior, preset.skip_prior
        return Shape(bits_so_far + depth, skips, *priors, starts, landings)

    return [shape(0)] * 8 if preset.one_tree else [shape(place) for place in range(8)]


class Lattice(NamedTuple):
    """The paper's D and K, and whether the switching rate is above 0."""

    depth: int
    skips: int
    switching: bool

    @property
    def preset(self) -> presets.BitPreset:
        """Table 1's settings for it."""
        return presets.PAPER_CTS if self.switching else presets.PAPER_CTW

    def over_bytes(self) -> Shape:
        """It raises ValueError if there would be too many nodes, as does the next."""
        return byte_shape(self.depth, self.skips)

    def over_bits(self, granularity: str) -> list[Shape]:
        return bit_shapes(self.depth, self.skips, granularity, self.preset)
