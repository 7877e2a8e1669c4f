"""The built-in methods for several objectives."""
