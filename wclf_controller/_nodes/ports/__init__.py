"""Topics, services and tf, each behind a small class."""
