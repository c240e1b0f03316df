"""What a report says, with no Qt. `pdf` and `excel` say how."""
