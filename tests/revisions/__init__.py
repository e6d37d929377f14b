"""Keeps cebench/revisions.json up to date: `make revisions`."""
