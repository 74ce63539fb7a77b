"""Motion vectors from their syntax elements, compiled with Numba."""
