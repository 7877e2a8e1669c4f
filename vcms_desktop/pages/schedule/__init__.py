"""The Schedule page and its parts."""
