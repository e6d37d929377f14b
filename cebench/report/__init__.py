"""Stored runs as tables, plots and an HTML page."""
