"""Patches: what a block shares with an older version, and how it differs from that."""
