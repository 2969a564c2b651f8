"""Tables and a mapping to a network. The same two always give the same network."""
