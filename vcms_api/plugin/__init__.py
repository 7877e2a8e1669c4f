"""What plugins provide, and how the core finds them."""
