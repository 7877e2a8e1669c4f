"""These kernels hold a plan in arrays, and keep its hours and costs up to date as it changes."""
