"""Pickles of release 1.0 name their settings by this module."""

from skipcts.settings.d2ctw import D2CTWSettings

__all__ = ["D2CTWSettings"]
