"""The nodes and the command as real processes: latency, memory and stops."""
