"""The engine for every rule: vehicle types, shifts, hours, prices, products and compartments."""
