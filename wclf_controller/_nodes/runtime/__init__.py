"""What every node runs on: parameters, the executor, and the life of its process."""
