"""The Debt and equity tab."""
