"""What the Market data tab says of the saved series, and can make of them."""
