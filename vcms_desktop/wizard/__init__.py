"""The import wizard: its dialog, the list of files, and a module for each page."""
