"""A result as tables and pictures' data, which every report and the desktop app only lay out."""
