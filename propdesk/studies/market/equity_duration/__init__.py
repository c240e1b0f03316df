"""The duration of shares (Blitzer and Dash 2005)."""
