"""Adapters for other libraries. Each needs the extra of the same name."""

# These users chose a codec, not a paper, so they get the model that is both small and fast.
DEFAULT_LEVEL = 6
