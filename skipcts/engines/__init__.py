"""Each folder codes a block in its own way, given its recipe, and imports no other."""
