"""Frames: probing, reading, converting and writing video."""
