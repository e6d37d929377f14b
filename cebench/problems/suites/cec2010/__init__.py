"""The constrained suite of CEC 2010."""
