"""Duration betas and regression betas of sectors, and the betas of the user's properties."""
