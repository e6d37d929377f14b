"""The tables, entries and notes that the CEC competitions have in common."""
