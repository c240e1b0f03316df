"""The report, for PDF and printer."""
