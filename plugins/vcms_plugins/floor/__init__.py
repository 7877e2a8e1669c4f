"""What models and formats both need to know of a shop floor."""
