"""Anneals a schedule: each move takes some operations off, and books them again in another order."""
