"""The page engine, which predicts all 15 decisions of a 16-way step in one vector.

It is our own, and in neither paper. docs/pages.md explains it.
"""
