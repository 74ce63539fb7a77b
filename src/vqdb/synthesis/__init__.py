"""Synthesised content: HEVC-SYNTH distortions and generated textures."""
