"""Does a weak CLF work together with a barrier? A search for the states where it does not."""
