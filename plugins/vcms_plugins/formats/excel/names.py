"""What the writer of workbooks and the import must agree on. It loads no library for writing."""

GUIDE = "How to fill this in"
"""The name of the sheet that explains the others, and holds no table."""
