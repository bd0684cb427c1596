"""The constants of the page engine, found by automated search. They are part of the format."""

from typing import NamedTuple

ONE = 32767  # the largest logit or error
UNIT_WEIGHT = 8192
LONGEST_STEADY = 6  # the last state of a line that has seen only one leaf


class Tuning(NamedTuple):
    # A slot with the count n takes slot_rate / (n + delay) of the error, and last_rate at the last.
    slot_rate: float
    delay: float
    last_rate: float
    large_error: float  # above which a slot's count grows
    # The shares of the error by which the learnt vectors move.
    by_state: float
    by_found: float
    by_byte: float
    last_leaf: float
    match: float
    bias: float
    by_last_byte: float
    by_expected: float
    # After n rounds those are 1 + boost * patience / (patience + n) times as large.
    boost: float
    patience: float
    # The first weights of all the contexts together, if their lines were seen once, have seen only
    # one leaf, or have seen several. Then the same for their pulls towards their last leaves.
    weights: tuple[float, float, float]
    pulls: tuple[float, float, float]
    # The first pull of a match: for any, for each grade of its length, and its loss for each miss.
    match_pulls: tuple[float, float, float]
    refutation: float  # the first push away from a match that is known to be wrong
    settled: float  # a step whose leaf lacked less than this of certainty teaches nothing
    inheritance: float = 0  # the rate of a tree's weights for a parent's logits

    def for_kernel(self) -> dict[str, object]:
        slot_rates = [self.slot_rate / (count + self.delay) for count in range(15)]
        rates = self.by_state, self.by_found, self.by_byte, self.last_leaf, self.match
        later_rates = self.bias, self.by_last_byte, self.by_expected, self.inheritance
        return {
            "slot_rates": [min(round(256 * rate), 127) for rate in (*slot_rates, self.last_rate)],
            "rates": [round(rate * 2**22) for rate in (*rates, *later_rates)],
            "boost": round(256 * self.boost),
            "patience": round(self.patience),
            "large_error": round(ONE * self.large_error),
            "settled": round(2**16 * (1 - self.settled)),
        }

    def first_weights(self, contexts: int) -> list[int]:
        return by_state(self.weights, UNIT_WEIGHT / contexts)

    def first_pulls(self, contexts: int) -> list[int]:
        return by_state(self.pulls, ONE / contexts)

    def first_match_pulls(self) -> list[int]:
        """By strength, which is the grade of the length, and 16 for each miss."""
        least, per_grade, per_miss = self.match_pulls
        return [
            round(ONE * (least + per_grade * grade) / (1 + per_miss * misses))
            for misses in range(4)
            for grade in range(16)
        ]

    def first_refutation(self) -> int:
        return -round(ONE * self.refutation)


def by_state(values: tuple[float, float, float], scale: float) -> list[int]:
    once, steady, mixed = (min(round(value * scale), ONE) for value in values)
    return [0, once, *[steady] * (LONGEST_STEADY - 1), *[mixed] * (15 - LONGEST_STEADY)]


# A recipe names a row by its number, so rows may be appended, and none may change.
# fmt: off
TUNINGS = [
    # Lean: text, binary data and numbers. Then the same for rich.
    Tuning(0.79, 3.4, 0.02, 0.48, 0.0047, 0, 0, 0, 0.0025, 0.001, 0.01, 0.0023, 3.8, 14000,
           (2.3, 3.2, 1.5), (0, 0, 0), (0.04, 0.01, 0.1), 0.1, 0.008),
    Tuning(0.73, 5.1, 0.02, 0.51, 0.0047, 0, 0, 0, 0.0013, 0.001, 0.01, 0.0023, 3.2, 15000,
           (2.3, 4.8, 1.8), (0, 0, 0), (0.06, 0.01, 0.1), 0.2, 0.008),
    Tuning(0.6, 3.6, 0.02, 0.39, 0.0052, 0, 0, 0, 0, 0.001, 0, 0, 4.8, 10000,
           (0.5, 0.25, 0.5), (0, 0, 0), (0, 0, 0), 0, 0.001),
    Tuning(0.55, 1.8, 0.012, 0.55, 0.0016, 0.002, 0.0025, 0.0013, 0.002, 0.0013, 0.008, 0.0031, 2.6,
           10000, (1.1, 1.7, 1.3), (0.2, 0.4, 0.06), (0.007, 0.01, 0.1), 0.2, 0.008),
    Tuning(0.37, 1.8, 0.012, 0.55, 0.0016, 0.002, 0.0056, 0.0006, 0.002, 0.0013, 0.005, 0.0031, 2.6,
           15000, (1.1, 1.7, 1.3), (0.2, 0.4, 0.09), (0.007, 0.01, 0.1), 0.2, 0.008),
    Tuning(0.3, 1.8, 0.012, 0.55, 0.001, 0.002, 0.004, 0.00025, 0, 0.0007, 0, 0, 1.6, 10000,
           (0.5, 0.5, 1.0), (0.01, 0.02, 0.005), (0, 0, 0), 0, 0.001),
]
# fmt: on
