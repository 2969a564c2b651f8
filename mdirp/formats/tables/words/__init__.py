"""What planners call things."""
