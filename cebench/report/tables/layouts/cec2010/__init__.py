"""The tables of the CEC 2010 competition."""
