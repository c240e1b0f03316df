"""The report's pages, for PDF and printer."""
