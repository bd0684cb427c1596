"""The constants of the fitted lattice, found by automated search. They are part of the format."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # The priors of a node's choices, as beta / alpha. The skips share theirs.
    split_ratio: float
    skip_ratio: float
    # The switching rate at byte t is scale / (t + 5 scale).
    switching_scale: float
    # A slot's probability moves by 1 / (count + delay) of its error, and at the last count by this.
    delay: float
    last_step: float
    inheritance: float  # how much of its estimator's opinion a new slot starts with
    # A weight vector that has been used n times learns at rate + boost / (n + patience).
    rate: float
    boost: float
    patience: float
    shared_rate: float
    shared_boost: float
    shared_patience: float
    rates: tuple[float, float, float]  # times those, for each weight
    start: tuple[float, float]  # w0 and w1, but a new slot has w0 = 1
    ratio_limit: int = 1023  # in 128ths of a doubling from the prior
    settled_error: float = 0.001  # below which nothing is updated

    def steps(self) -> list[float]:
        return [1 / (count + self.delay) for count in range(15)] + [self.last_step]


# A recipe names a row by its number, so rows may be appended, and none may change.
TUNINGS = [
    # Text
    Tuning(
        split_ratio=21,
        skip_ratio=14,
        switching_scale=0.31,
        delay=1.05,
        last_step=0.04,
        inheritance=0.2,
        rate=0.0012,
        boost=1.5,
        patience=56,
        shared_rate=0.00091,
        shared_boost=0.72,
        shared_patience=100,
        rates=(1, 0.56, 3.6),
        start=(0.6, 0.28),
    ),
    # Binary data
    Tuning(
        split_ratio=9.1,
        skip_ratio=2.8,
        switching_scale=14,
        delay=1.4,
        last_step=0.072,
        inheritance=0.11,
        rate=0.0038,
        boost=1.5,
        patience=56,
        shared_rate=0.0013,
        shared_boost=0.4,
        shared_patience=180,
        rates=(1, 1, 3.6),
        start=(0.6, 0.5),
    ),
    # Numbers
    Tuning(
        split_ratio=9.9,
        skip_ratio=4,
        switching_scale=1.8,
        delay=1.4,
        last_step=0.027,
        inheritance=0.2,
        rate=0.003,
        boost=0.72,
        patience=100,
        shared_rate=0.0007,
        shared_boost=0.4,
        shared_patience=100,
        rates=(1, 1, 2),
        start=(0.85, 0.28),
    ),
]
