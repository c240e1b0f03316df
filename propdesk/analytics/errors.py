"""The error for data that a method cannot work with."""


class DataError(ValueError):
    """Too few observations, no variation, or a fit that failed. The message says which."""
