"""D2-SkipCTW, our own model: the tree of D2-CTW, in which a node may split on any lag."""
