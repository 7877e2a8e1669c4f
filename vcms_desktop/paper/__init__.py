"""A plan on paper: the manager's page, the figures and the cells' sheets."""
