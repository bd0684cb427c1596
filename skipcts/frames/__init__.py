"""Predicts video frames block by block, as in section 4.2 of "Skip Context Tree Switching"."""

from skipcts.frames.density import PixelDensity
from skipcts.frames.predictor import FramePredictor

__all__ = ["FramePredictor", "PixelDensity"]
