"""Benchmarks in the floor plans of buildings, and on large maps."""
