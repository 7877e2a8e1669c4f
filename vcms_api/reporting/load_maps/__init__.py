"""The load of each work centre or person by week or period, with the orders that make it up."""
