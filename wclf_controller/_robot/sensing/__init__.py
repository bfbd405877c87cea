"""What is round the robot: clocks, frames, scans and obstacles."""
