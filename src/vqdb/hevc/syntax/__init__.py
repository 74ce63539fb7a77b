"""The slice data: arithmetic decoding and the coding tree, compiled with Numba."""
