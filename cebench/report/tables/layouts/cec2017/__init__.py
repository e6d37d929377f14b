"""The tables of the competitions on the CEC 2017 suite."""
