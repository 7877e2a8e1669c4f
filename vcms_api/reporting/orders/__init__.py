"""What a plan means for each order."""
