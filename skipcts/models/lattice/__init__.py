"""CTW, CTS, SkipCTW and SkipCTS: one recursion over a lattice of skip patterns."""
