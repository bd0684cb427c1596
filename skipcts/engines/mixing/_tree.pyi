"""Only Cython code uses this module."""

GUARDS: dict[str, float]
