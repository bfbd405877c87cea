"""The search for a barrier behind `wclf design`."""
