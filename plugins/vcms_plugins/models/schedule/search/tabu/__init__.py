"""Tabu search on the critical blocks, for the makespan of a floor without people."""
