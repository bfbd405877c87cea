"""Benchmarks in Gazebo, with the models and worlds of ROBOTIS and of Nav2."""
