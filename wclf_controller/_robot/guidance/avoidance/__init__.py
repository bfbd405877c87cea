"""Among people: choose the heading and the speed that the cone is given."""
