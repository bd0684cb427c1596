"""The papers' equations in plain Python. Decimals never underflow, so nothing is rescaled."""
