"""The checks of a release, which take too long for `make test`. The Makefile runs each."""
