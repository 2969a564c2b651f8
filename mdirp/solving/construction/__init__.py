"""Quick, simple plans and routes, for other methods to start from."""
