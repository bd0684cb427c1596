"""The vector loops, compiled once for each kind of CPU."""
