"""Many solves at once: shops × solvers × seeds, on local cores or a cluster."""
