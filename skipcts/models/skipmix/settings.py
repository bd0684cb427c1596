"""Pickles of release 1.0 name their settings by this module."""

from skipcts.settings.skipmix import SkipMixSettings

__all__ = ["SkipMixSettings"]
