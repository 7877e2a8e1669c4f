"""These kernels plan a product's lots within a given grouping."""
