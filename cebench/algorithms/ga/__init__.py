"""Real-coded genetic algorithms, and their hybrids with a local search."""
