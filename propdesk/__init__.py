"""Value and interest-rate risk of a property portfolio, its debt and its equity."""

__version__ = "0.1.0"
__all__ = ["__version__"]
