"""Choosing and editing records: the tree, the forms and the grids."""
