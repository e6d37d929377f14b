"""What the suites of CEC 2010 and 2017 share: problems that are shifted, perhaps rotated, and of several sizes."""
