"""The obstacle map and its layers, the tracker, and the QP's obstacle constraints."""
