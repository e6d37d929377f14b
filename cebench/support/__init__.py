"""Small helpers. Nothing here imports numba."""
