"""Plans all lots of a given grouping at once, by a linear program whose columns are paths."""
