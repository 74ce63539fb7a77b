"""How well metrics predict subjective scores."""
