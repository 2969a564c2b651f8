"""What the planner decides, knowing the true stocks and only the expected demand."""
