ESTIMATORS: dict[str, int]
