"""How people write words, numbers, units, periods and lists. Nothing here knows of sheets."""
