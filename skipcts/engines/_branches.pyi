GUARDS: dict[str, int]
