"""The Market data tab."""
