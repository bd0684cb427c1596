"""The fitted lattice: SkipCTS over eight contexts that the encoder chose, one in each lane."""
