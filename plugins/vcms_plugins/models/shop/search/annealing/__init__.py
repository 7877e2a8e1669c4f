"""These modules run the cycles of annealing on each thread, and keep the best plan."""
