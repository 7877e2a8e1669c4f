"""What the solvers that work on a model's genome are made of. Only `options` is imported before a solve."""
