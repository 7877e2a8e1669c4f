"""Changes the order on the units along critical paths. It serves floors on which no work waits for a person."""
