"""A syntax parser for H.265 bitstreams."""
