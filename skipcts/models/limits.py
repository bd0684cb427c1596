"""Limits that predictors and engines share. Stored data may reach them, so they can only rise."""

from skipcts.units import GIB

MAX_MEMORY = 16 * GIB
MAX_SKIPS = 2
# Of D2-CTW.
MAX_GAMMA = 10**9
MAX_FRINGE_DEPTH = 8
MAX_NODES = 1 << 30
