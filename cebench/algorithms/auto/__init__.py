"""cebench's own method."""
