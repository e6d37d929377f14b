"""A file a format. Each turns tables into text, in which a user's text stays text."""
