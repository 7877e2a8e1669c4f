"""The fifth stage: the rows of one table, by role, and what the forms share in reading them."""
