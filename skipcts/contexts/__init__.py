"""What any engine can predict from: variables, patterns, matches, cells and curves."""
