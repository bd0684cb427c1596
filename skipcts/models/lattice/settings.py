"""Pickles of release 1.0 name their settings by this module."""

from skipcts.settings.lattice import CTSSettings, CTWSettings, SkipCTSSettings, SkipCTWSettings

__all__ = ["CTSSettings", "CTWSettings", "SkipCTSSettings", "SkipCTWSettings"]
