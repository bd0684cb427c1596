"""skipmix, our own model: skip patterns fitted to the data, mixed in the logistic domain.

It is in neither paper, and their guarantees do not cover it.
"""
