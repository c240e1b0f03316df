"""Records and tables back to cells, and the blank template."""
