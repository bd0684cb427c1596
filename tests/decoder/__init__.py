"""Decoders in plain Python, which define every bit that docs/format.md describes.

They use the standard library alone, and from skipcts only its tables of tunings. They trust
their input, and are about a thousand times slower than the kernels. Start at archive.py.
"""
