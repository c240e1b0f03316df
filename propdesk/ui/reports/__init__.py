"""The report's options, preview and output."""
