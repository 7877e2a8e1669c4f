"""What kernels, heuristics and linear programs share."""
