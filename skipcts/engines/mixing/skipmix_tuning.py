"""The constants of skipmix, found by automated search. They are part of the format."""

from typing import NamedTuple


class Learning(NamedTuple):
    """How slots, maps and weights learn. The tuples have a value for each set of weights."""

    inheritance: float  # how much of the mixture's opinion a new slot starts with
    confidence: tuple[float, ...]  # by count: what a slot's own logit is multiplied by
    # A weight vector that has been used n times learns at rate + boost / (n + patience).
    rate: tuple[float, ...]
    boost: tuple[float, ...]
    settled_error: float  # below which nothing is updated
    patience: tuple[float, ...] = (2000, 500, 500, 500, 500, 500, 500, 500)
    slot_limit: int = 255  # the counts at which the two estimates stop slowing down
    map_limit: int = 1023
    slot_delay: float = 1.5  # an estimate moves by 1 / (count + delay) of its error
    map_delay: float = 6
    margin_scale: float = 4  # of the third input, p - 1/2
    negligible_error: float = 0.001  # below which the weights are not updated
    common_share: float = 0.8  # of the mean input, taken out of the gradient
    switching_rate: float = 0.0002
    final_rate: tuple[float, ...] = (0.02, 0.03)  # of each final map


class Start(NamedTuple):
    """What is believed before any data."""

    doubt: float = 0.3  # added to both counts of a history
    recency: float = 0.8  # the weight of each bit of a history against the one after it
    weights: tuple[float, ...] = (1.2, 1.2, 0.3)  # of each input, over (lanes + spread)
    spread: float = 2
    pull: float = 0  # how far an old slot's map starts towards its last bits


class Tuning(NamedTuple):
    learning: Learning
    start: Start


# A recipe names a row by its number, so rows may be appended, and none may change.
TUNINGS = [
    # Text, with one input from each lane
    Tuning(
        Learning(
            slot_limit=15,
            slot_delay=1.1,
            inheritance=0.17,
            confidence=(0, 0.84, 0.86, 0.9, 1, 0.9, 0.9, 1),
            rate=(0.00022, 0.00014, 0.0015, 0.0015, 0.0015, 0.0015, 0.0015, 0.0015),
            boost=(21, 3.4, 3.4, 3.4, 3.4, 3.4, 3.4, 3.4),
            negligible_error=0.02,
            settled_error=0.02,
        ),
        Start(weights=(3, 1.2, 0.3)),
    ),
    # Binary data, with one input from each lane
    Tuning(
        Learning(
            slot_limit=9,
            slot_delay=1.1,
            inheritance=0.13,
            confidence=(0, 0.62, 0.7, 0.8, 0.9, 0.9, 0.9, 1),
            rate=(5.6e-05, 0.00061, 0.0015, 0.0015, 0.0015, 0.0015, 0.0015, 0.0015),
            boost=(21, 3.4, 2.1, 2.1, 2.1, 2.1, 2.1, 2.1),
            patience=(1500, 380, 380, 380, 380, 380, 380, 380),
            negligible_error=0.02,
            settled_error=0.02,
        ),
        Start(weights=(1.6, 1.2, 0.3)),
    ),
    # Text, with two inputs from each lane
    Tuning(
        Learning(
            map_limit=640,
            slot_delay=1.9,
            map_delay=24.0,
            inheritance=0.21,
            confidence=(0, 0.4, 0.46, 0.43, 0.48, 0.9, 0.9, 1),
            rate=(0.00017, 0.00027, 0.00048, 0.0003, 0.0011, 0.0011, 0.0011, 0.0011),
            boost=(7.1, 1.8, 4.8, 1.8, 2.9, 2.9, 2.9, 2.9),
            patience=(3200, 700, 500, 500, 500, 500, 500, 500),
            negligible_error=0.004,
            settled_error=0.004,
            common_share=0.69,
        ),
        Start(doubt=0.19, weights=(0.21, 2.1, 0.3)),
    ),
    # Binary data, with two inputs from each lane
    Tuning(
        Learning(
            slot_limit=28,
            map_limit=640,
            inheritance=0.095,
            confidence=(0, 1.2, 0.95, 0.8, 0.89, 0.73, 0.73, 0.53),
            rate=(0.001, 0.00064, 0.0017, 0.00041, 0.0027, 0.0027, 0.0027, 0.0027),
            boost=(8.1, 1.3, 2.1, 0.81, 2.1, 2.1, 2.1, 2.1),
            patience=(1400, 360, 360, 360, 360, 360, 360, 360),
            negligible_error=0.004,
            settled_error=0.004,
            common_share=0.51,
        ),
        Start(recency=0.65),
    ),
    # Text, with three inputs from each lane
    Tuning(
        Learning(
            map_limit=640,
            slot_delay=1.9,
            map_delay=24.0,
            inheritance=0.21,
            confidence=(0, 0.21, 0.46, 0.43, 0.48, 0.59, 0.59, 1),
            rate=(5.8e-05, 9.1e-05, 0.00022, 8.7e-05, 0.00023, 0.00037, 0.00014, 0.00014),
            boost=(2.4, 0.62, 1.6, 0.24, 1, 0.99, 0.62, 0.24),
            patience=(3200, 800, 500, 500, 500, 500, 500, 500),
            settled_error=0.0002,
        ),
        Start(doubt=0.19, recency=0.99, weights=(0.18, 3, 0.12)),
    ),
    # Binary data, with three inputs from each lane
    Tuning(
        Learning(
            slot_limit=15,
            map_limit=640,
            inheritance=0.11,
            confidence=(0, 1.2, 1.1, 0.8, 0.89, 0.73, 0.73, 0.35),
            rate=(5.4e-05, 0.00014, 0.00036, 8.7e-05, 0.00057, 8.7e-05, 0.00093, 0.00014),
            boost=(3.8, 0.62, 1, 0.38, 1, 0.24, 0.62, 0.39),
            patience=(3200, 500, 500, 500, 500, 500, 500, 500),
            settled_error=0.0002,
            common_share=0.53,
        ),
        Start(recency=0.65, weights=(1.2, 1.9, 0.19)),
    ),
    # Numbers, with one input from each lane
    Tuning(
        Learning(
            slot_limit=180,
            slot_delay=1.1,
            inheritance=0.13,
            confidence=(0, 0.62, 0.7, 0.8, 0.9, 0.9, 0.9, 1),
            rate=(0.0003, 0.0003, 0.0003, 0.0003, 0.0003, 0.0003, 0.0003, 0.0003),
            boost=(21, 3.4, 2.1, 2.1, 2.1, 2.1, 2.1, 2.1),
            patience=(1500, 380, 380, 380, 380, 380, 380, 380),
            negligible_error=0.0002,
            settled_error=0.0001,
        ),
        Start(weights=(2.9, 1.2, 0.3)),
    ),
    # Text, with two inputs from each lane
    Tuning(
        Learning(
            map_limit=140,
            slot_delay=1.9,
            map_delay=24,
            inheritance=0.12,
            confidence=(0, 0.22, 0.46, 0.43, 0.48, 0.9, 0.9, 1),
            rate=(0.00017, 0.00049, 0.00048, 0.0003, 0.0011, 0.0011, 0.0011, 0.0011),
            boost=(7.1, 1.8, 4.8, 1.8, 2.9, 2.9, 2.9, 2.9),
            patience=(3200, 700, 500, 500, 500, 500, 500, 500),
            negligible_error=0.004,
            settled_error=0.004,
            common_share=0.54,
        ),
        Start(doubt=0.19, weights=(0.38, 3, 0.3), pull=0.46),
    ),
    # Binary data, with two inputs from each lane
    Tuning(
        Learning(
            slot_limit=50,
            map_limit=200,
            map_delay=36,
            inheritance=0.095,
            confidence=(0, 0.67, 0.95, 0.8, 0.89, 0.73, 0.73, 0.53),
            rate=(0.001, 0.00064, 0.0017, 0.00074, 0.0027, 0.0027, 0.0027, 0.0027),
            boost=(8.1, 0.72, 2.1, 0.45, 2.1, 2.1, 2.1, 2.1),
            patience=(1400, 360, 360, 360, 360, 360, 360, 360),
            negligible_error=0.004,
            settled_error=0.004,
            common_share=0.51,
            final_rate=(0.036, 0.03),
        ),
        Start(recency=0.36, weights=(1.7, 1.2, 0.3), pull=0.58),
    ),
    # Numbers, with two inputs from each lane
    Tuning(
        Learning(
            map_limit=640,
            inheritance=0.095,
            confidence=(0, 1.2, 0.95, 0.8, 0.89, 0.73, 0.73, 0.53),
            rate=(0.0003, 0.0003, 0.0003, 0.0003, 0.0003, 0.0003, 0.0003, 0.0003),
            boost=(8.1, 1.3, 2.1, 0.81, 2.1, 2.1, 2.1, 2.1),
            patience=(1400, 360, 360, 360, 360, 360, 360, 360),
            negligible_error=0.0002,
            settled_error=0.0001,
            common_share=0.51,
            final_rate=(0.011, 0.03),
        ),
        Start(recency=0.65, weights=(0.67, 1.2, 0.3)),
    ),
    # Text, with three inputs from each lane
    Tuning(
        Learning(
            map_limit=200,
            slot_delay=1.9,
            map_delay=34,
            inheritance=0.037,
            confidence=(0, 0.067, 0.14, 0.43, 0.48, 0.59, 0.59, 1),
            rate=(5.8e-05, 0.00016, 0.00022, 4.8e-05, 0.00023, 0.00037, 0.00014, 0.00014),
            boost=(2.4, 0.62, 1.6, 0.24, 1, 0.99, 0.62, 0.24),
            patience=(3200, 800, 500, 500, 500, 500, 500, 500),
            settled_error=0.0002,
            final_rate=(0.016, 0.03),
        ),
        Start(doubt=0.19, recency=0.7, weights=(0.1, 3, 0.12), pull=0.46),
    ),
    # Binary data, with three inputs from each lane
    Tuning(
        Learning(
            slot_limit=160,
            map_limit=110,
            map_delay=36,
            inheritance=0.11,
            confidence=(0, 1.2, 1.1, 0.8, 0.89, 0.73, 0.73, 0.35),
            rate=(5.4e-05, 0.00014, 0.00036, 8.7e-05, 0.00057, 8.7e-05, 0.00093, 0.00014),
            boost=(3.8, 0.62, 1, 0.38, 1, 0.24, 0.62, 0.39),
            patience=(3200, 500, 500, 500, 500, 500, 500, 500),
            settled_error=0.0002,
            common_share=0.53,
        ),
        Start(doubt=0.54, recency=0.36, weights=(0.67, 1.9, 0.19), pull=0.58),
    ),
    # Numbers, with three inputs from each lane
    Tuning(
        Learning(
            slot_limit=140,
            map_limit=640,
            slot_delay=2.7,
            map_delay=11,
            inheritance=0.11,
            confidence=(0, 1.2, 1.1, 0.8, 0.89, 0.73, 0.73, 0.35),
            rate=(0.0003, 0.0003, 0.0003, 0.0003, 0.0003, 0.0003, 0.0003, 0.0003),
            boost=(3.8, 0.62, 1, 0.38, 1, 0.24, 0.62, 0.39),
            patience=(3200, 500, 500, 500, 500, 500, 500, 500),
            negligible_error=0.0002,
            settled_error=0.0001,
            common_share=0.53,
            final_rate=(0.011, 0.0052),
        ),
        Start(recency=0.65, weights=(1.2, 1.9, 0.19)),
    ),
]
