"""Tail risk of house prices and other series (Eichholtz and Huisman 1998)."""
