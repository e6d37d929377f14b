"""A Problem as the two C functions that the evaluator calls."""
