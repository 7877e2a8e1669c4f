"""What the heuristics of the smaller models share, whether a model or a solver runs them."""
