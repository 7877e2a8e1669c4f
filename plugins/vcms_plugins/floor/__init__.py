"""The shop floor: what models, analyses and formats all need to know of it."""
