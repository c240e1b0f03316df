"""A property company projected year by year through economic scenarios."""
