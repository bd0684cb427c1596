"""What the engines see of a dictionary."""

ID_SIZE = 8


class Primer:
    """`content` is what blocks may copy from and prime on. `id` is how headers name it."""

    def __init__(self, stored: bytes) -> None:
        import hashlib

        self.id, self.content = hashlib.sha256(stored).digest()[:ID_SIZE], stored
