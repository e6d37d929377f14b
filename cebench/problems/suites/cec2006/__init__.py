"""The 24 problems of the CEC 2006 competition."""
