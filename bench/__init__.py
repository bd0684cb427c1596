"""The scripts behind every figure in docs/. Run them as `python -m bench.NAME`."""
