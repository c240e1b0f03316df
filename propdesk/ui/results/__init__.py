"""A study's tab: its settings and its result."""
