"""What compiled modules share: memory, hashing, tables, lanes and the choice of kernel."""
