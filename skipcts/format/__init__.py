"""What the format fixes for every engine: numbers, limits, fields, byte codes and segments."""
