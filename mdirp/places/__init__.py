"""Where sites are: towns, outlines for the map, and tables of roads."""
