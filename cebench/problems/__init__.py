"""The built-in problems, and those that users define in formulas or as a program."""
