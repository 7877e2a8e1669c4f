"""The project file: one SQLite database with a shop, its scenarios, their runs and the import mappings."""
