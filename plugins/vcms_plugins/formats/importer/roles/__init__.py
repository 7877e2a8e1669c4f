"""The fourth stage: which form a table has, and which role each column. Headings and values both give evidence."""
