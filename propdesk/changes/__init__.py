"""Portfolio in, portfolio out: levers, stresses, rolling forward and bulk edits."""
