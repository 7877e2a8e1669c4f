"""A Pyomo model as arrays, and HiGHS on those. The exact solvers and the LP decoder share them."""
