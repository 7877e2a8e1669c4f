"""The one page that a plant manager reads, as data."""
