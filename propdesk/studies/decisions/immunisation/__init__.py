"""Immunisation of a surplus against rates (Redington 1952)."""
