"""MOVIE, the motion-based video integrity evaluation index."""
