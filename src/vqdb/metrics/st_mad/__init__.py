"""ST-MAD, the spatiotemporal most apparent distortion."""
