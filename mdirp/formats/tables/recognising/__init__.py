"""What a table holds, and what its rows and columns mean."""
