"""Figures. They need no display, and never touch pyplot's global state."""
