"""The law on own systems: speed against peers, proofs and designs."""
