"""The experiments of the two papers. Run them with `make reproduce`."""
