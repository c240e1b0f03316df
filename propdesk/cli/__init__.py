"""The same studies, without a window."""
