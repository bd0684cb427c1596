"""How the data is to be modelled: a planner for each engine, and what they share."""
