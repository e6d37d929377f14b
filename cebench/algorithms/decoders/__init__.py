"""Methods that map every genotype to a feasible point."""
