"""What the user wrote, turned into a Plan. Nothing here starts a process."""
