"""PPM-C, the frequentist baseline of "Dynamic-Depth Context Tree Weighting"."""
