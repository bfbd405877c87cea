"""The logic of the launch files, kept here so that it can be tested without `launch`."""
