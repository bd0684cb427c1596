"""Finds text and arrays that are saved in another form than the one the models expect."""
