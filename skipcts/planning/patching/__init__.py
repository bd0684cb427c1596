"""Decides how a block lies against an older version of itself."""
