"""A module or package for each tab: a portfolio and settings in, a finding, tables and charts out."""
