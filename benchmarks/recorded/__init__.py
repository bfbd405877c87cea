"""Benchmarks on recordings of real robots."""
