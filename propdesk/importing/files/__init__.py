"""Bytes to cells: encodings, delimited text, workbooks and the limits on their size."""
