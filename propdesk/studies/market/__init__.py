"""Studies of market data: betas, total risk, flow-through, tails and equity duration."""
