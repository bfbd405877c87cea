"""What every node runs on: parameters, and the life of its process."""
