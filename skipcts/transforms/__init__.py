"""Reversible changes of bytes, which make them easier to predict."""
