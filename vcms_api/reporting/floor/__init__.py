"""What a picture of the floor shows: its departments, its units, and the trips between them."""
