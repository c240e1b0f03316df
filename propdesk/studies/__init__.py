"""A module or package for each tab: portfolio and settings in; a finding, tables and charts out."""
