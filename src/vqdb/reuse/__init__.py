"""Reuse of old subjective scores for a new codec."""
