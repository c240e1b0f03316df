"""The saved series as arrays, and the index of each sector."""
