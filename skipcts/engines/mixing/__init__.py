"""Two engines that share one loop, which makes a byte's binary decisions one after another.

The fitted lattice runs the SkipCTS recursion over eight contexts. skipmix mixes its contexts in the
logistic domain; it is in neither paper, and their guarantees do not cover it.
"""
