"""Predictions to words and back: the constriction coder and its native twin."""
