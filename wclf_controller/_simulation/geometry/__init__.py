"""Exact distances and ray casts among discs and segments. Points are complex numbers `x + iy`."""
