"""The tables of the CEC 2020 competition on real-world problems."""
