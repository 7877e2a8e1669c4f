"""The third stage: what the values of each column are like, and how the columns depend on each other."""
