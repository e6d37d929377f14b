"""`cebench pack`: an archive from which someone else repeats a study."""
