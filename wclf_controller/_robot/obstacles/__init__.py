"""The obstacle map and its layers, and the QP's obstacle constraints."""
