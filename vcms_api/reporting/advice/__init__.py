"""Answers to a planner's questions about a plan, and the changes that a planner tries."""
