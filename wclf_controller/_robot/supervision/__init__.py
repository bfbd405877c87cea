"""The checks that pause or end a goal."""
