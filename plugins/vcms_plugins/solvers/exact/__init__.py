"""What `milp` and `cpsat` are made of. One matrix, compiled from a model's algebra, feeds both."""
