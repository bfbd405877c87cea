"""The proof behind `wclf check --prove`: bisection under interval arithmetic."""
