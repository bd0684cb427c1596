"""What predicts. Nothing here knows about files."""
