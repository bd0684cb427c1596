"""The constants of SkipCTS on pages, found by automated search. They are part of the format."""

from typing import NamedTuple

from skipcts.engines.pages.tuning import UNIT_WEIGHT, Tuning, by_state

FAR_LIMIT = 24


class TreeTuning(NamedTuple):
    # Its `weights` and `pulls` are those of each node, and `by_byte` is the rate of its weights.
    learning: Tuning
    # How much of its parent's logits a node drops at first: with a new line, and with one that was
    # seen once, has seen only one leaf, or has seen several.
    first_loss: float
    losses: tuple[float, float, float]
    # The priors of a node's choices, as beta / alpha. The skips share theirs.
    split_ratio: float
    skip_ratio: float
    switching_rate: float
    ratio_limit: int  # in doublings from the prior

    def without_switching(self) -> "TreeTuning":
        """Ratios then drift without bound, and two that met a near limit would lose their order."""
        return self._replace(switching_rate=0, ratio_limit=FAR_LIMIT)

    def first_inheritances(self) -> list[int]:
        _, *known = by_state(self.losses, -UNIT_WEIGHT)
        return [round(-UNIT_WEIGHT * self.first_loss), *known]


# A recipe names a row by its number, so rows may be appended, and none may change.
# fmt: off
TREE_TUNINGS = [
    # Text, binary data and numbers.
    TreeTuning(Tuning(0.24, 1.2, 0.0077, 0.47, 0, 0, 0.035, 0.001, 0.0048, 0.0023, 0.012, 0.0041,
                      1.3, 19000, (0.26, 0.39, 0.6), (0.11, 0.14, 0.022), (0.007, 0.031, 0.062),
                      0.33, 0.012, 0.009), 0.064, (0.14, 0.06, 0.19), 9.7, 11, 0.00086, 7),
    TreeTuning(Tuning(0.24, 1.4, 0.012, 0.47, 0, 0, 0.04, 0.0018, 0.01, 0.0011, 0.03, 0.02,
                      0.87, 52000, (0.26, 0.47, 0.6), (0.077, 0.13, 0.032), (0.007, 0.017, 0.052),
                      0.33, 0.0055, 0.012), 0.064, (0.1, 0.069, 0.26), 7, 7.2, 0.0022, 6),
    TreeTuning(Tuning(0.22, 1.8, 0.0041, 0.55, 0, 0, 0.01, 0.00072, 0, 0.001, 0, 0,
                      1.6, 10000, (0.1, 0.61, 0.4), (0.005, 0.02, 0.003), (0, 0, 0),
                      0, 0.001, 0.0043), 0.01, (0.01, 0.01, 0.03), 3, 2, 0.0029, 8),
]
# fmt: on
