"""Towns, states and countries, by name and by position."""
