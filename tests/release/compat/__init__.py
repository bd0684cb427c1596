"""Holds the current code to every release. Run it with `make compat`."""
