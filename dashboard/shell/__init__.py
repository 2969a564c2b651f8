"""The server, the pages' frame and each visitor's place in it."""
