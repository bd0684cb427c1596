"""Bits-per-byte reports, surprise maps and plots. Nothing here is public."""
