"""Content features of a clip."""
