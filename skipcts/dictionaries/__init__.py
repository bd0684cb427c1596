"""Dictionaries as they are stored, and the messages that they code."""
