"""The options that both sequence classes take, as scikit-learn expects to find them."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from skipcts.models import CTW, D2CTW, D2SkipCTW, SkipCTW
from skipcts.models.symbols.predictor import Predictor
from skipcts.sequences import scikit
from skipcts.sequences.labels import repetitions
from skipcts.sequences.vocabulary import Tokens, Vocabulary

# Switching weights follow the latest symbols, and a frozen model would keep that accident. So the
# switching models are fitted at rate 0, where every symbol counts alike.
LATTICE = {"estimator": "inheriting"}
MODELS: dict[str, tuple[type, dict[str, Any]]] = {
    "d2ctw": (
        D2CTW,
        {"depth": 32, "estimator": "interpolated", "gamma": 2, "fringe_depth": 4},
    ),
    "d2skipctw": (D2SkipCTW, {"depth": 16, "estimator": "interpolated", "gamma": 10}),
    **dict.fromkeys(["ctw", "cts"], (CTW, {"depth": 6, **LATTICE})),
    **dict.fromkeys(["skipctw", "skipcts"], (SkipCTW, {"depth": 4, **LATTICE})),
}
PARAMETERS = ("model", "depth", "options")


class Estimator(scikit.Routing):
    def __init__(
        self,
        model: str | type = "d2ctw",
        depth: int | None = None,
        options: dict[str, Any] | None = None,
    ) -> None:
        self.model, self.depth, self.options = model, depth, options

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments."""
        return {name: getattr(self, name) for name in PARAMETERS}

    def set_params(self, **parameters: Any) -> Self:
        """Change some of the constructor's arguments, for the next `fit`."""
        if unknown := [name for name in parameters if name not in PARAMETERS]:
            raise ValueError(f"{unknown[0]!r} is not one of the parameters {', '.join(PARAMETERS)}")
        vars(self).update(parameters)
        return self

    def __repr__(self) -> str:
        given = (f"{name}={v!r}" for name, v in self.get_params().items() if v is not None)
        return f"{type(self).__name__}({', '.join(given)})"

    def _new_predictor(self) -> Predictor:
        name = str(getattr(self.model, "__name__", self.model)).lower()
        if name not in MODELS:
            raise ValueError(f"model must be one of {', '.join(MODELS)}, not {self.model!r}")
        kind, defaults = MODELS[name]
        depth = {} if self.depth is None else {"depth": self.depth}
        predictor: Predictor = kind(
            len(Vocabulary().tokens), **defaults | (self.options or {}) | depth
        )
        return predictor

    def _require_fitted(self) -> None:
        if not self.__sklearn_is_fitted__():
            raise scikit.not_fitted(f"this {type(self).__name__} is not fitted yet; call fit first")

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_vocabulary")

    def __sklearn_tags__(self) -> Any:
        return scikit.tags(classifier=getattr(self, "_estimator_type", None) == "classifier")


class Example(NamedTuple):
    sequence: Tokens
    times: int  # that it is learnt


def as_examples(sequences: list[Tokens], weights: NDArray[np.float64]) -> list[Example]:
    return list(map(Example, sequences, repetitions(weights)))


def add_tokens(vocabulary: Vocabulary, examples: list[Example]) -> None:
    """If it raises, the vocabulary is as it was."""
    sequences = [sequence for sequence, times in examples if times]
    for sequence in sequences:
        vocabulary.check_splitting(sequence)
    vocabulary.add(sequences)


def learn(predictor: Predictor, vocabulary: Vocabulary, examples: list[Example]) -> None:
    """Learn each sequence and its end. The history is left at the start of a new one."""
    predictor.grow(len(vocabulary.tokens))
    for sequence, times in examples:
        for _ in range(times):
            try:
                predictor.log_loss(vocabulary.encode(sequence, end=True))
            finally:
                predictor.reset()
