"""What a network and a plan are, and what a plan costs."""
