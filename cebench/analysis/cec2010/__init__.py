"""The protocol and the ranking of the CEC 2010 competition."""
