"""The protocol and the score of the CEC 2020 competition on real-world problems."""
