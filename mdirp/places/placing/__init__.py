"""From what people write about a site to where it is."""
