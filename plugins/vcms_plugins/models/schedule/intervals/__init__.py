"""The `intervals` form of `schedule`, on which CP-SAT finds plans, bounds and proofs. It needs OR-Tools."""
