"""Scenario sets made elsewhere: a row for each scenario and year, a column for each series."""
