"""The tabs on value and rate risk."""
