"""One module per analysis: a portfolio and settings in, a finding, tables and charts out."""
