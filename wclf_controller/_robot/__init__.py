"""The robot's controller, fed with poses, scans and times. Begin at `pilot.py`."""
