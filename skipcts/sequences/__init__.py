"""Variable-order Markov models of strings, bytes and lists of tokens: fit, then score."""

from skipcts.models.symbols.trees import ContextTree
from skipcts.sequences.classifier import SequenceClassifier
from skipcts.sequences.model import SequenceModel
from skipcts.sequences.vocabulary import END, UNKNOWN

__all__ = ["END", "UNKNOWN", "ContextTree", "SequenceClassifier", "SequenceModel"]
