"""A folder a family. In it, NAME.py is a method with its ALGORITHM, and _NAME.py is a part of the family."""
