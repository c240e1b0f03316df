"""Spreadsheets and text tables in; leases and loans out."""
