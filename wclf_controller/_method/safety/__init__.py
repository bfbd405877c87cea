"""`safety.h`: what must never be violated, as constraints that outrank all others."""
