"""The portfolio as a company, projected through every scenario."""
