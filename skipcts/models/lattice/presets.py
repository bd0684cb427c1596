"""The constants of the lattice compressors. They are part of the format."""

from typing import NamedTuple


class InheritingEstimator(NamedTuple):
    """The default models: discounted counts, smoothed towards the parent's estimate."""

    stop_prior: float = 0.25
    skip_prior: float = 0.075
    # The switching rate at byte t is rate_scale / (t + 2 rate_scale + 3).
    rate_scale: float = 4.0
    # How many observations the parent's estimate is worth to a node and to what the node hands
    # down, and how much more the latter for each variable of context.
    stop_strength: float = 0.42
    inherit_strength: float = 7.5
    inherit_growth: float = 0.75
    # What the strengths are multiplied by at a node that has seen only zeros or only ones.
    pure_stop: float = 0.45
    pure_inherit: float = 0.67
    inherit_floor: float = 0.009
    # Discounts, in 65536ths, of the count of the bit that came and of the other.
    keep_seen: int = 60635
    keep_other: int = 60635

    def strengths(self, variables: int) -> tuple[float, float, float, float]:
        """For a node with this many variables: stop, pure stop, inherit and pure inherit."""
        stop = self.stop_strength
        inherit = self.inherit_strength + self.inherit_growth * variables
        return stop, stop * self.pure_stop, inherit, inherit * self.pure_inherit


class BitPreset(NamedTuple):
    """A bit-level model of Table 1. The paper omits these; they are its authors' program's."""

    # One tree over the raw bit stream, or one for each bit of a byte. In the second case the
    # bits so far of the byte come first in the context and do not count towards the depth.
    one_tree: bool
    pseudo_count: float
    discount: float
    stop_prior: float
    skip_prior: float


INHERITING = InheritingEstimator()
PAPER_CTW = BitPreset(True, pseudo_count=1 / 2, discount=1.0, stop_prior=0.5, skip_prior=0.25)
PAPER_CTS = BitPreset(False, pseudo_count=1 / 16, discount=0.98, stop_prior=0.075, skip_prior=0.075)
