"""The one door to a problem, for compiled code and for Python."""
