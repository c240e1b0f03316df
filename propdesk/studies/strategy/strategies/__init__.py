"""Strategies compared on the same scenarios."""
