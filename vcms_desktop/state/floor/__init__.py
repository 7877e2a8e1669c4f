"""Where the machines stand, what they stand on, and which trips are shown between them."""
