"""The tabs on economic scenarios, and on the strategies that are tried on them."""
