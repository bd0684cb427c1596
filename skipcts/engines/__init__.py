"""A recipe and a payload to bytes, and back. Frozen: every predicted bit here is format."""
