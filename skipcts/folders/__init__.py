"""Folders as archives: a PAX tar, followed by a table of its members."""
