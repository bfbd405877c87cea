"""One store of evidence, the map, glass and the tracks. The `Mapper` hands out a `World`."""
