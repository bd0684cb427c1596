"""One-shot, incremental and file interfaces, and the scheduler that they share."""
