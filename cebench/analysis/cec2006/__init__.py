"""The statistics and the ranking of the CEC 2006 competition."""
