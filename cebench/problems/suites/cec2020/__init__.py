"""The 57 real-world problems of the CEC 2020 competition, as the organisers' code computes them.

Variables and constraints are numbered from 1 in names and comments, and from 0 in arrays.
"""
