"""The portfolio projected through every scenario, under each strategy."""
