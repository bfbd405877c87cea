"""Each scan or cloud becomes a `Reading`: its returns, and what its rays have passed."""
