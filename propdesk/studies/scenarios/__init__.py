"""Economic scenarios: their history, their model and their sets."""
