"""This package holds the simulator's kernels. `events.advance` is their one entry."""
