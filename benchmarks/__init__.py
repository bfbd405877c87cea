"""Benchmarks. The tests run small parts of the same sweeps."""
