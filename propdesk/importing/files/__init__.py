"""Bytes to cells: encodings, delimited text, workbooks, HTML and XML, and the limits on size."""
