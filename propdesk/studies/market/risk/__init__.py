"""Total risk: a sector's volatility, and the distribution of a change in value."""
