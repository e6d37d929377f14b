"""A file a family of layouts. Each file's LAYOUTS maps names to functions that build tables."""
