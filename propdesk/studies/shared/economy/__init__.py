"""Economic scenarios: their history, their model, and the set in force."""
