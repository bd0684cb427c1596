"""Checks the labels and the weights that come with sequences."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skipcts.sequences.vocabulary import differs_from_itself

MAX_WEIGHT = 10_000


def as_labels(given: ArrayLike) -> NDArray[Any]:
    """Labels of classes, in an array. They are looked at first, since NumPy would convert them."""
    originals = np.asarray(given, dtype=None if isinstance(given, np.ndarray) else object)
    for label in originals.ravel().tolist():
        if label is None or differs_from_itself(label) or type(label).__name__ == "NAType":
            raise ValueError(f"a label is missing ({label})")
        if isinstance(label, numbers.Real) and label % 1 != 0:
            raise ValueError(
                f"Unknown label type: continuous. A label names a class, so it cannot be {label}"
            )
    require_one_type(originals)
    labels = np.asarray(given)
    return labels[:, 0] if labels.shape[1:] == (1,) else labels


def require_one_type(*arrays: NDArray[Any]) -> None:
    """Numbers and strings cannot be ordered together, and NumPy would make them all strings."""
    examples = {_type_of(label): label for array in arrays for label in array.ravel().tolist()}
    if len(examples) > 1:
        shown = " and ".join(map(repr, examples.values()))
        raise ValueError(f"the labels must all be of one type, but there are both {shown}")


def _type_of(label: object) -> type:
    if isinstance(label, numbers.Number | np.bool_):
        return numbers.Number
    return next((kind for kind in (str, bytes) if isinstance(label, kind)), type(label))


def sorted_classes(*arrays: NDArray[Any]) -> NDArray[Any]:
    require_one_type(*arrays)
    try:
        return np.unique(np.concatenate([array.ravel() for array in arrays if array.size]))
    except TypeError as error:
        raise ValueError(f"the labels cannot be put in order: {error}") from None


def as_weights(given: ArrayLike | None, count: int) -> NDArray[np.float64]:
    """A weight for each of `count` sequences."""
    if given is None:
        return np.ones(count)
    weights = np.asarray(given, np.float64)
    if weights.shape != (count,):
        raise ValueError(f"{count:,} sequences need a weight each, not shape {weights.shape}")
    if not (np.isfinite(weights).all() and (weights >= 0).all()):
        raise ValueError("sample_weight must be finite, and not negative")
    if count and not weights.any():
        raise ValueError("sample_weight must have at least one weight that is not zero")
    return weights


def repetitions(weights: NDArray[np.float64]) -> list[int]:
    """The models count whole symbols: a weight is rounded, but only 0 leaves a sequence out."""
    if weights.max(initial=0) > MAX_WEIGHT:
        raise ValueError(
            f"a sequence is learnt as many times as its weight, which may be {MAX_WEIGHT:,} "
            "at most; scale sample_weight down"
        )
    return [max(round(weight), 1) if weight else 0 for weight in weights.tolist()]
