"""People and other things that move: from the returns of each scan to tracks."""
