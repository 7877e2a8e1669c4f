"""Books operations on units and heads, in the gaps that the others leave, and takes them off again."""
