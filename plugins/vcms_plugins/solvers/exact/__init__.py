"""What `milp` and `cpsat` are made of. One linear program, compiled from a model's algebra, feeds both."""
