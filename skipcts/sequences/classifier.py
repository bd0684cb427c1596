"""Classifies sequences by which class's model codes them best."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skipcts.models.symbols.predictor import Predictor
from skipcts.sequences.base import Estimator, learn
from skipcts.sequences.vocabulary import Tokens, Vocabulary, as_sequences


class SequenceClassifier(Estimator):
    """A model for each class, joined by Bayes' rule. It follows scikit-learn's conventions.

    The arguments and the sequences are those of `SequenceModel`. After fitting, `classes_` has the
    labels in order.

    Examples
    --------
    >>> classifier = SequenceClassifier().fit(["abababab", "aabbaabb"], ["single", "double"])
    >>> classifier.predict(["babab"]).tolist()
    ['single']
    """

    __module__ = "skipcts.sequences"
    _estimator_type = "classifier"

    def fit(self, X: Iterable[Tokens], y: ArrayLike) -> Self:
        """Forget everything, and learn the sequences `X` with the labels `y`."""
        sequences, labels = _labelled(X, y)
        self._new_predictor()  # so that bad options leave it as it was
        self._vocabulary = Vocabulary()
        self._predictors: dict[Any, Predictor] = {}
        self._counts: dict[Any, int] = {}
        self.classes_ = labels[:0]
        return self.partial_fit(sequences, labels)

    def partial_fit(
        self,
        X: Iterable[Tokens],
        y: ArrayLike,
        classes: ArrayLike | None = None,
    ) -> Self:
        """Learn more. New labels may come at any time, so `classes` is optional."""
        sequences, labels = _labelled(X, y)
        if not self.__sklearn_is_fitted__():
            self.fit(sequences, labels)
            sequences, labels = [], labels[:0]
        self.classes_ = np.union1d(self.classes_, labels)
        if classes is not None:
            self.classes_ = np.union1d(self.classes_, classes)
        self._vocabulary.add(sequences)
        for label in self.classes_.tolist():
            if label not in self._predictors:
                self._predictors[label], self._counts[label] = self._new_predictor(), 0
            own = [sequences[at] for at in np.flatnonzero(labels == label)]
            learn(self._predictors[label], self._vocabulary, own)
            self._counts[label] += len(own)
        return self

    def predict_log_proba(self, X: Iterable[Tokens]) -> NDArray[np.float64]:
        """The natural log of each class's probability, with a row for each sequence."""
        self._require_fitted()
        encoded = [self._vocabulary.encode(sequence, end=True) for sequence in as_sequences(X)]
        joint = np.full((len(encoded), len(self.classes_)), -np.inf)
        for column, label in enumerate(self.classes_.tolist()):
            if count := self._counts[label]:
                bits = [self._predictors[label].log_loss(s, learn=False).sum() for s in encoded]
                joint[:, column] = np.log(count) - np.log(2) * np.array(bits)
        normalised: NDArray[np.float64] = joint - np.logaddexp.reduce(joint, 1, keepdims=True)
        return normalised

    def predict_proba(self, X: Iterable[Tokens]) -> NDArray[np.float64]:
        """Each class's probability. As with naive Bayes, they tend to be too sure."""
        return np.exp(self.predict_log_proba(X))

    def predict(self, X: Iterable[Tokens]) -> NDArray[Any]:
        """The most probable label of each sequence."""
        best = self.predict_log_proba(X).argmax(axis=1)
        labels: NDArray[Any] = self.classes_[best]
        return labels

    def score(self, X: Iterable[Tokens], y: ArrayLike) -> float:
        """The share of the labels that are predicted."""
        sequences, labels = _labelled(X, y)
        return float(np.mean(self.predict(sequences) == labels))

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import ClassifierTags, InputTags, Tags, TargetTags

        return Tags(
            estimator_type="classifier",
            target_tags=TargetTags(required=True),
            classifier_tags=ClassifierTags(),
            input_tags=InputTags(one_d_array=True, two_d_array=False, string=True),
        )


def _labelled(sequences: Iterable[Tokens], y: ArrayLike) -> tuple[list[Tokens], NDArray[Any]]:
    checked, labels = as_sequences(sequences), np.asarray(y)
    if labels.shape != (len(checked),):
        raise ValueError(f"{len(checked):,} sequences need a label each, not shape {labels.shape}")
    if not checked:
        raise ValueError("there are no sequences")
    if labels.dtype.kind == "f" and np.isnan(labels).any():
        raise ValueError("a label is missing (NaN)")
    return checked, labels
