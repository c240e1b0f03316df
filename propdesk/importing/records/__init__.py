"""Cells to leases, loans and liabilities."""
