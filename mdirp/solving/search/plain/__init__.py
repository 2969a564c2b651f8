"""The engine for the paper's problem: one kind of vehicle, one product, no hours."""
