"""Conditions, the encoders that honour them, and what they produced."""
