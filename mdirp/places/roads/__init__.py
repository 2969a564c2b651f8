"""Distances, hours and shapes of roads, from an OSRM server that the user names."""
