"""The schedule: how it is made, changed and kept, and what its chart needs."""
