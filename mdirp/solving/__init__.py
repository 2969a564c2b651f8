"""Turning a network into plans: the methods, and what they report."""
