"""The lattice engines, which code blocks with CTW, CTS, SkipCTW and SkipCTS."""
