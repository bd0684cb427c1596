"""Rebuilds a deflate stream, bit for bit, from its contents and some notes."""
