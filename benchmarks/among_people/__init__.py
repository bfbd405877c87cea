"""Benchmarks among people and other robots."""
