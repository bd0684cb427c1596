"""The constants of skipmix, found by automated search. They are part of the format."""

from typing import NamedTuple


class Kernel(NamedTuple):
    """csrc/mixing.h says what each means."""

    slot_limit: int = 255
    map_limit: int = 1023
    slot_delay: float = 1.5
    map_delay: float = 6
    inheritance: float = 0.5
    confidence: tuple[float, ...] = (0, 0.5, 0.7, 0.8, 0.9, 0.9, 0.9, 1)
    margin_scale: float = 4
    rate: tuple[float, ...] = (0.0003,) * 8
    boost: tuple[float, ...] = (5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5)
    patience: tuple[float, ...] = (2000, 500, 500, 500, 500, 500, 500, 500)
    negligible_error: float = 0.001
    settled_error: float = 0.0
    switching_rate: float = 0.0002


class Start(NamedTuple):
    """What is believed before any data."""

    doubt: float = 0.3  # added to both counts of a history
    recency: float = 0.8  # the weight of each bit of a history against the one after it
    weights: tuple[float, ...] = (1.2, 1.2, 0.3)  # of each input, over (lanes + spread)
    spread: float = 2


class Tuning(NamedTuple):
    kernel: Kernel
    start: Start


TUNINGS = [Tuning(Kernel(), Start())] * 6
