"""A file a command. Each parses, calls and prints, and imports what it needs only when it is called."""
