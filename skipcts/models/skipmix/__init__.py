"""Where released pickles look for the settings of skipmix."""
