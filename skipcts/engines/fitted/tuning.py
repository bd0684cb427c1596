"""The constants of the fitted lattice, found by automated search. They are part of the format."""

from typing import NamedTuple


class Tuning(NamedTuple):
    # The priors of a node's choices, as beta / alpha. The skips share theirs.
    split_ratio: float = 8
    skip_ratio: float = 4
    # The switching rate at byte t is floor + scale / (t + 5 scale).
    switching_scale: float = 1
    switching_floor: float = 0
    ratio_limit: int = 1023  # in 128ths of a doubling from the prior
    # A slot's probability moves by 1 / (count + delay) of its error, and at the last count by this.
    delay: float = 1.4
    last_step: float = 0.04
    inheritance: float = 0.2  # how much of its estimator's opinion a new slot starts with
    # A weight vector that has been used n times learns at rate + boost / (n + patience).
    rate: float = 0.003
    boost: float = 1.5
    patience: float = 100
    shared_rate: float = 0.0007
    shared_boost: float = 0.4
    shared_patience: float = 100
    rates: tuple[float, float, float] = (1, 1, 2)  # times those, for each weight
    start: tuple[float, float] = (0.6, 0.5)  # w0 and w1, but a new slot has w0 = 1
    settled_error: float = 0.001  # below which nothing is updated

    def steps(self) -> list[float]:
        return [1 / (count + self.delay) for count in range(15)] + [self.last_step]


# A recipe names a row by its number, so rows may be appended, and none may change.
TUNINGS = [Tuning(), Tuning(), Tuning()]
