"""The editors that stand beside the results of the Scenarios and Strategies tabs."""
