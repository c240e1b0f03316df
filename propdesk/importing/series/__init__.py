"""Market and economic series, read from tables in any of the usual layouts."""
