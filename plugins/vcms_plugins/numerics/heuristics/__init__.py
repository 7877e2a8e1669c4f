"""What the heuristics share, whether a model or a solver runs them."""
