"""The `search` form of `schedule`."""
