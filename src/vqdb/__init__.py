"""Build video quality databases."""

__version__ = "0.1.0"
