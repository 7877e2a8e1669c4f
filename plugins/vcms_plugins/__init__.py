"""Everything built in, as ordinary plugins. Nothing in here is public API."""
