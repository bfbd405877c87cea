"""From ranges to points, and the filters for false returns."""
