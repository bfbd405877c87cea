"""Correct the wheels' pose by matching each scan to what has been seen."""
