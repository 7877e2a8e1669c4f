"""What compiled searches share: the compiler's settings, bundles of arrays, and random numbers."""
