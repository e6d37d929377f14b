"""The tables of the CEC 2006 competition."""
