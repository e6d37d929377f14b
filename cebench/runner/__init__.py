"""A Plan, turned into stored runs."""
