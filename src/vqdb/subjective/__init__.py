"""Subjective tests: playlists, votes and scores."""
