"""D2-CTW, from "Dynamic-Depth Context Tree Weighting"."""
