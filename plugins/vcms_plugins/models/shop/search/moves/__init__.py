"""These kernels propose, screen and judge moves. `engine` has those that Python calls."""
