"""What one run is made of: a problem, a method, the evaluator between them, and the result."""
