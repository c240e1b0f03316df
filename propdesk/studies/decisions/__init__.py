"""The tabs that try a change before it is made."""
