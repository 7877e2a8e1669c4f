"""From a shop and a plan to the score that a model gives them."""
