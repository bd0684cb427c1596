"""Logs: blocks that are written piece by piece, by a model that goes on learning."""
