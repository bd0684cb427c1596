"""Finds the compressed streams within a block, and opens them. No decoder needs this."""
